using System.CommandLine;
using RainCast.Cli.Hosting;
using RainCast.Core;
using RainCast.Forecasting;

namespace RainCast.Cli.Commands;

internal static class ReplayCommand
{
    public static Command Create() =>
        new Command("replay", "Sends failed messages back to their queues, or reissues a run with the present champion.")
        {
            new Option<bool>("--list") { Description = "Only shows the failed messages and their causes" },
            new Option<bool>("--discard") { Description = "Moves them to the store's discarded/ folder instead" },
            Flags.Text("--matching", "TEXT", "Only messages whose cause holds this"),
            Flags.Text("--run", "ID|latest", "Publishes this run again, as a new revision"),
            Flags.Broker,
            Flags.Store,
            Flags.Device,
            Flags.Json,
        }.Does(call => call.Value<string>("--run") is { } run ? ReissueAsync(call, run) : RedriveAsync(call));

    private static async Task ReissueAsync(Invocation call, string run)
    {
        var runId = run == "latest" ? await LatestIdAsync(call) : run;
        var (before, after) = await Hosts.PublishingAsync(call, async services =>
        {
            var revisions = await ForecastCycle.ReissueAsync(services, runId, call.Cancel);
            await ForecastCommand.AlertAsync(services, revisions.After.Run, call.Cancel);
            return revisions;
        });
        call.Output.WriteLine(
            $"{runId} {(after.Run.Revision == before.Run.Revision ? "stays at" : "is reissued as")} revision {after.Run.Revision}, {(after.Run.ModelVersion is { } model ? $"from model {model}" : "uncalibrated")}."
        );
    }

    private static async Task<string> LatestIdAsync(Invocation call) =>
        (await call.Leading.LatestAsync(call.Cancel))?.RunId ?? throw new BadInputException("No run has been published.");

    private static async Task RedriveAsync(Invocation call)
    {
        var broker = call.Settings.General.Broker
            ?? throw new BadInputException(
                "Without a broker there is no error queue. Mend the cause in the worker's log, and announce the run again."
            );
        var (onlyList, discard) = (call.Value<bool>("--list"), call.Value<bool>("--discard"));
        await using var queues = await BrokerQueues.OpenAsync(broker, call.Cancel);
        List<Listed> chosen = [];
        await foreach (var failed in queues.FailedAsync(call.Cancel))
        {
            if (!failed.Cause.Contains(call.Value<string>("--matching") ?? "", StringComparison.OrdinalIgnoreCase))
                continue;
            chosen.Add(new Listed(failed.Queue, failed.Cause));
            if (onlyList)
                continue;
            if (discard)
                await call.Store.WriteAsync($"discarded/{Guid.CreateVersion7():N}.json", failed.Delivery.Body, call.Cancel);
            await queues.SettleAsync(failed, sendBack: !discard, call.Cancel);
        }

        call.PrintList(chosen, message => $"{message.Queue}: {message.Cause}");
        if (!onlyList)
            call.Errors.WriteLine($"{(discard ? "Discarded" : "Sent back")} {chosen.Count} message(s).");
    }

    private sealed record Listed(string Queue, string Cause);
}
