using System.CommandLine;
using RainCast.Cli.Hosting;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Products;
using RainCast.Forecasting;
using RainCast.Forecasting.Products;
using RainCast.Model;
using RainCast.Storage;

namespace RainCast.Cli.Commands;

internal static class ForecastCommand
{
    public static Command Create() => new Command("forecast", "Runs one cycle in this process, with the present champion.")
    {
        Flags.Files, Flags.Stations, Flags.Text("--out", "DIR", "Also writes the products here"), Flags.Store, Flags.Broker,
        Flags.Window, Flags.Interpolation, Flags.Variables, Flags.Thresholds, Flags.RunTime, AnnounceCommand.SourceFlag, Flags.Device, Flags.Encoding,
    }.Does(async call =>
    {
        if (call.Settings.General.Device == DeviceChoice.Cuda) Devices.Describe(DeviceChoice.Cuda);
        if (call.Settings.General.Broker is { } broker) await (await new BrokerAddress(broker).ConnectAsync(call.Cancel)).DisposeAsync();
        using var host = Hosts.Publisher(call);
        await host.StartAsync(call.Cancel);
        var (manifest, files) = await ForecastCycle.RunAsync(host.Services, AnnounceCommand.ReadRun(call), call.Cancel);
        await host.StopAsync(call.Cancel);

        if (call.Value<string>("--out") is { } folder)
        {
            foreach (var (name, content) in files) OutputFile.Write(Path.Combine(folder, name), content);
        }

        if (manifest is null) call.Warn("The store already has a fuller revision of this run, so this one was not published.");
        else call.Output.WriteLine($"Published {call.Store.Location}/{ProductStore.ManifestKey(manifest.Run)}");
        Print(call.Output, manifest?.Run ?? Documents.Parse<ForecastProduct>(ProductFiles.Json, files[ProductFiles.Json]).Run,
            Documents.Parse<AlertList>(ProductFiles.Alerts, files[ProductFiles.Alerts]).Alerts);
    });

    public static void Print(TextWriter output, RunSummary run, IReadOnlyList<ExtremeRainAlert> alerts)
    {
        output.WriteLine($"Run {run.RunId}: {run.Members} member(s), {run.WindowHours} h windows, {(run.Calibrated ? $"calibrated by {run.ModelVersion}" : "UNCALIBRATED")}.");
        foreach (var note in run.Notes) output.WriteLine($"  {note}");
        if (alerts.Count == 0) output.WriteLine("No alert.");
        foreach (var alert in alerts)
        {
            output.WriteLine($"ALERT: more than {alert.ThresholdMm} mm in {run.WindowHours} h at {alert.Stations.Count} station(s)");
            foreach (var s in alert.Stations.Take(3))
                output.WriteLine($"  {s.StationId} {s.Name}: {100 * s.Probability:F0}% in the window to {s.WindowEnd.UtcDateTime.ToIso()}, median {s.MedianMm} mm, one in ten above {s.Quantile90Mm} mm");
        }
    }
}
