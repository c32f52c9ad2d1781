using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting;
using RainCast.Alerting.Incidents;
using RainCast.Cli.Hosting;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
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
            await PrintStandingAsync(call, run, alerts);
        });

    /// <summary>Does the worker's alerting for a run, with one attempt at each delivery.</summary>
    public static Task<List<ExtremeRainAlert>> AlertAsync(IServiceProvider services, RunSummary run, CancellationToken cancel) =>
        services.GetRequiredService<AlertDesk>().TakeRunAsync(run, cancel);

    public static void Print(TextWriter output, RunSummary run, IReadOnlyList<ExtremeRainAlert> alerts)
    {
        output.WriteLine(
            $"Run {run.RunId}: {run.Members} member(s), {run.WindowHours} h windows, {(run.Calibrated ? $"calibrated by {run.ModelVersion}" : "UNCALIBRATED")}."
        );
        foreach (var note in run.Notes)
            output.WriteLine($"  {note}");
        if (alerts.Count == 0)
            output.WriteLine("No new alert.");
        AlertOutput.Print(output, alerts);
    }

    // "No new alert" alone would read as no warning.
    private static async Task PrintStandingAsync(Invocation call, RunSummary run, List<ExtremeRainAlert> alerts)
    {
        var states = call.Alerting<AlertStateStore>();
        var isCaseStudy = RunAges.IsCaseStudy(run.RunTime, DateTimeOffset.UtcNow);
        if (isCaseStudy)
            call.Output.WriteLine("The run is more than three days old, so it is a case study. It changes no live warning.");
        if (run.Revision > 0 && !await states.CountsAsync(run, call.Cancel))
            call.Warn("A newer run has been taken into account, so this one's own rain raises no alert.");
        var standing = await states.OpenAsync(isCaseStudy, call.Cancel);
        foreach (var open in standing.ExceptBy(alerts.Select(alert => alert.Id), alert => alert.Id))
            call.Output.WriteLine($"Still standing for {open.SubscriptionId}: {open.Headline}");
        foreach (var (id, spots) in await states.BlindAsync(call.Cancel))
            call.Warn($"Subscription {id} is blind. {string.Join(' ', spots)}");
    }
}
