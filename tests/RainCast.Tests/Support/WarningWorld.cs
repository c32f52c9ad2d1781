using RainCast.Alerting.Incidents;
using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts;
using RainCast.Core.Alerts.Timelines;
using RainCast.Core.Observations;
using RainCast.Core.Products;

namespace RainCast.Tests.Support;

/// <summary>The live warnings of one subscription, by the worker's own functions, with no store and a clock that the test sets.</summary>
internal sealed class WarningWorld(Subscription subscription)
{
    public Subscription Subscription { get; set; } = subscription;

    public Ledger Ledger { get; set; } = Ledger.Empty;

    /// <summary>The last revision of each run, by its id.</summary>
    public Dictionary<string, PublishedRun> Runs { get; } = [];

    public List<GaugeReading> Readings { get; } = [];

    public List<ExtremeRainAlert> Open => [.. Ledger.Open()];

    public List<ExtremeRainAlert> Publish(PublishedRun run, DateTimeOffset now)
    {
        Runs[run.Summary.RunId] = run;
        return Evaluate(now);
    }

    public List<ExtremeRainAlert> Evaluate(DateTimeOffset now)
    {
        var current = RunAges.Current(Runs.Values.Select(run => run.Summary), now.UtcDateTime);
        return Take(Ledger.Evaluate([Subscription], current.ConvertAll(run => Load(run, now.UtcDateTime)), Moment.Live(now)));
    }

    public List<ExtremeRainAlert> Take(LedgerStep step)
    {
        Ledger = step.Ledger;
        return step.Alerts;
    }

    private CurrentRun Load(RunSummary summary, DateTime now)
    {
        var forecast = Runs[summary.RunId].Forecast;
        var earlier = Runs
            .Values.Where(run => run.Summary.Source != summary.Source || run.Summary.RunTime < summary.RunTime)
            .OrderBy(run => run.Summary.Source != summary.Source)
            .ThenByDescending(run => run.Summary.RunTime)
            .Select(run => run.Forecast);
        var timeline = Timeline.Of(forecast, [.. earlier], Readings, Ledger.LookBackHours([Subscription]), now);
        return new CurrentRun(summary, timeline, Coverage.Of(forecast.Run));
    }
}
