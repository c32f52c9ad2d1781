using System.CommandLine;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RainCast.Cli.Hosting;
using RainCast.Model;

namespace RainCast.Cli.Commands;

internal static partial class WorkerCommand
{
    public static Command Create() =>
        new Command("worker", "Runs the forecast worker until it is stopped.")
        {
            Flags.Store,
            Flags.Broker,
            Flags.Stations,
            Flags.Window,
            Flags.Interpolation,
            Flags.Variables,
            Flags.Thresholds,
            Flags.Device,
            Flags.Encoding,
            Flags.MaxLead,
            Flags.Switch("--poll", "OpenData:Poll", "Takes each new run from ECMWF's open data"),
            Flags.OpenDataSource,
            Flags.Mirrors,
            Flags.Urls,
        }.Does(async call =>
        {
            var general = call.Settings.General;
            var device = Devices.Describe(general.Device);
            if (general.Stations is not null)
                call.StationFile();
            await using var host = await Hosts.StartWorkerAsync(call);
            var (urls, broker) = (
                string.Join(" and ", host.Urls),
                general.Broker is null ? "none" : new BrokerAddress(general.Broker).ToString()
            );
            LogRunning(host.Logger, urls, call.Store.Location, broker, device);
            await host.WaitForShutdownAsync(call.Cancel);
            if (!call.Cancel.IsCancellationRequested)
                call.ExitCode = 1;
        });

    [LoggerMessage(
        LogLevel.Information,
        "The worker is running at {Urls} with the store {Store}, the broker {Broker} and the device {Device}."
    )]
    private static partial void LogRunning(ILogger log, string urls, string store, string broker, string device);
}
