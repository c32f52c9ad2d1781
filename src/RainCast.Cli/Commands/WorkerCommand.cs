using System.CommandLine;
using Microsoft.Extensions.Hosting;
using RainCast.Cli.Hosting;
using RainCast.Model;

namespace RainCast.Cli.Commands;

internal static class WorkerCommand
{
    public static Command Create() => new Command("worker", "Runs the forecast worker until it is stopped.")
    {
        Flags.Store, Flags.Broker, Flags.Stations, Flags.Window, Flags.Interpolation, Flags.Variables, Flags.Thresholds, Flags.Device, Flags.Encoding,
        Flags.MaxLead, Flags.Switch("--poll", "OpenData:Poll", "Takes each new run from ECMWF's open data"), Flags.OpenDataSource, Flags.Mirrors, Flags.Urls,
    }.Does(async call =>
    {
        var general = call.Settings.General;
        var device = Devices.Describe(general.Device);
        if (general.Stations is not null) call.StationFile();
        await using var host = await Hosts.StartWorkerAsync(call);
        call.Errors.WriteLine(
            $"The worker is running at {string.Join(" and ", host.Urls)} . Store: {call.Store.Location}. Broker: {(general.Broker is null ? "none" : new BrokerAddress(general.Broker))}. Device: {device}.");
        await host.WaitForShutdownAsync(call.Cancel);
        if (!call.Cancel.IsCancellationRequested) call.ExitCode = 1;
    });
}
