using System.CommandLine;
using RainCast.Core;
using RainCast.Core.Products;
using RainCast.Storage;
using RainCast.Verification;
using RainCast.Warnings.Rules;

namespace RainCast.Cli.Commands;

internal static class BacktestCommand
{
    public static Command Create() =>
        new Command("backtest", "Counts the hits, misses and false alarms of a subscription's rules on the archive, at several triggers.")
        {
            SubscriptionsCommand.Id,
            Flags.Text("--from", "DATE", "Windows that end at or after this"),
            Flags.Text("--until", "DATE", "Windows that end before this"),
            Flags.Device,
            Flags.Store,
            Flags.Json,
        }.Does(async call =>
        {
            var subscription = await SubscriptionsCommand.FindAsync(call);
            var model = await ModelsCommand.DefaultVersionAsync(call) is { } version
                ? await call.Models.LoadAsync(version, call.Cancel)
                : null;
            var series =
                model is not null ? new ArchiveSeries(model.Card.Source, model.Card.WindowHours)
                : await call.Archive.ListSeriesAsync(call.Cancel) is [var only] ? only
                : throw new BadInputException("With no champion, the archive must hold runs of one source and window length.");
            if (model is null)
                call.Warn("There is no champion, so these are the raw ensemble's counts.");
            else if (!(call.Time("--from") > model.Card.TrainedTo))
                call.Warn(
                    $"The model was trained on the time to {model.Card.TrainedTo.ToIso()}, which flatters it. Give a later --from."
                );

            using var loaded = model is null ? null : new LoadedModel(model, call.Settings.General.Device);
            var backtest = new Backtest(subscription.AllRules());
            await foreach (var run in call.Archive.ReadAsync(series, call.Time("--from"), call.Time("--until"), call.Cancel))
            {
                if (run.Windows.Any(window => window.IsObserved))
                    backtest.Add(
                        loaded is null ? RunForecast.Raw(run) : new RunForecast(run, loaded.Served.Forecast([run])[0]),
                        subscription.Select(run.Stations)
                    );
            }

            if (backtest.Rows.Count == 0)
                throw new BadInputException($"The archive of {series} has no observed totals for these rules and stations in that period.");
            if (!call.Value<bool>("--json"))
                call.Output.WriteLine($"{"Rule",-24}{"Trigger",9}{"Hits",8}{"Misses",8}{"False alarms",14}{"Quiet",9}");
            call.PrintList(backtest.Rows, row =>
                $"{$"{row.ThresholdMm} mm in {row.WindowHours} h{(row.AnyStation ? ", any" : "")}",-24}{(row.IsOwnTrigger ? "* " : "") + row.TriggerProbability,9}{row.Hits,8}{row.Misses,8}{row.FalseAlarms,14}{row.CorrectNegatives,9}"
            );
        });
}
