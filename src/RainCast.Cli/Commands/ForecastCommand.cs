using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Cli.Hosting;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Alerts;
using RainCast.Forecasting;
using RainCast.Model;
using RainCast.Storage;

namespace RainCast.Cli.Commands;

internal static class ForecastCommand
{
    public static Command Create() =>
        new Command("forecast", "Runs one cycle in this process, with the present champion.")
        {
            Flags.Files,
            Flags.Stations,
            Flags.Text("--out", "DIR", "Also writes the products here"),
            Flags.Store,
            Flags.Broker,
            Flags.Window,
            Flags.Interpolation,
            Flags.Variables,
            Flags.Thresholds,
            Flags.RunTime,
            AnnounceCommand.SourceFlag,
            Flags.Device,
            Flags.Encoding,
        }.Does(async call =>
        {
            if (call.Settings.General.Device == DeviceChoice.Cuda)
                Devices.Describe(DeviceChoice.Cuda);
            Action<string, Stream>? writeFile = call.Value<string>("--out") is { } folder
                ? (name, content) => OutputFile.Write(Path.Combine(folder, name), content)
                : null;
            var (run, alerts) = await Hosts.PublishingAsync(call, async services =>
            {
                var (summary, manifest) = await ForecastCycle.RunAsync(services, AnnounceCommand.ReadRun(call), writeFile, call.Cancel);
                if (manifest is null)
                {
                    call.Warn("The store already has a fuller revision of this run, so this one was not published, and raises no alert.");
                    return (summary, []);
                }

                call.Output.WriteLine($"Published {call.Store.Location}/{ProductStore.ManifestKey(summary)}");
                return (summary, await AlertAsync(services, summary, call.Cancel));
            });
            writeFile?.Invoke("alerts.json", new MemoryStream(Documents.Serialize(alerts)));
            Print(call.Output, run, alerts);
            var standing = await new AlertHistory(call.Store).OpenAsync(call.Cancel);
            foreach (var open in standing.ExceptBy(alerts.Select(alert => alert.Id), alert => alert.Id))
                call.Output.WriteLine($"Still standing for {open.SubscriptionId}: {open.Headline}");
        });

    /// <summary>Does the worker's alerting for a run, with one attempt at each webhook.</summary>
    public static async Task<List<ExtremeRainAlert>> AlertAsync(IServiceProvider services, RunSummary run, CancellationToken cancel)
    {
        var issued = await services.GetRequiredService<AlertService>().EvaluateAsync(ProductStore.ManifestKey(run), cancel);
        await Task.WhenAll(
            issued
                .Select(alert => alert.SubscriptionId)
                .Distinct()
                .Select(id => services.GetRequiredService<WebhookSender>().SendDueAsync(id, cancel))
        );
        return issued;
    }

    public static void Print(TextWriter output, RunSummary run, IReadOnlyList<ExtremeRainAlert> alerts)
    {
        output.WriteLine(
            $"Run {run.RunId}: {run.Members} member(s), {run.WindowHours} h windows, {(run.Calibrated ? $"calibrated by {run.ModelVersion}" : "UNCALIBRATED")}."
        );
        foreach (var note in run.Notes)
            output.WriteLine($"  {note}");
        if (alerts.Count == 0)
            output.WriteLine("No new alert.");
        foreach (var alert in alerts)
        {
            output.WriteLine($"ALERT {alert.Status.Name()} for {alert.SubscriptionId}: {alert.Headline}");
            foreach (var s in alert.Stations.Take(IncidentTracker.IsOpen(alert) ? 3 : 0))
                output.WriteLine(
                    $"  {s.StationId}: {AlertText.Percent(s.Probability)} in the {alert.WindowHours} h to {s.WindowEnd.UtcDateTime.ToIso()}, median {s.MedianMm} mm, one in ten above {s.Quantile90Mm} mm"
                );
        }
    }
}
