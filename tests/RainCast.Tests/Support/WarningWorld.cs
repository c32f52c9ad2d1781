using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Observations.Checking;
using RainCast.Core.Products;
using RainCast.Warnings;
using RainCast.Warnings.Timelines;

namespace RainCast.Tests.Support;

/// <summary>The live warnings of a subscription, by the worker's own functions, with no store and a clock that the test sets.</summary>
internal sealed class WarningWorld(Subscription subscription)
{
    public Subscription Subscription { get; set; } = subscription;

    public Ledger Ledger { get; set; } = Ledger.Empty;

    /// <summary>The last revision of each run, by its id.</summary>
    public Dictionary<string, PublishedRun> Runs { get; } = [];

    public List<GaugeReading> Readings { get; } = [];

    /// <summary>Evaluated together with <see cref="Subscription"/>.</summary>
    public List<Subscription> Others { get; } = [];

    public List<GaugeFinding> Findings { get; } = [];

    public List<RainCast.Warnings.Damage> Damage { get; } = [];

    public List<ExtremeRainAlert> Current => [.. Ledger.Current()];

    public List<ExtremeRainAlert> Open => [.. Ledger.Open()];

    public List<ExtremeRainAlert> Publish(PublishedRun run, DateTimeOffset now)
    {
        Runs[run.Summary.RunId] = run;
        return Evaluate(now);
    }

    public List<ExtremeRainAlert> Evaluate(DateTimeOffset now)
    {
        List<Subscriber> subscribers = [.. Others.Append(Subscription).OfType<Subscription>().Select(one => one.AsSubscriber())];
        var step = Ledger.Evaluate(subscribers, Context(Ledger.LongestHours(subscribers), now.UtcDateTime));
        return step.Faults.Count == 0 ? Take(step) : throw new AggregateException(step.Faults.Values);
    }

    public EvaluationContext Context(int longestHours, DateTime now)
    {
        var gauges = new GaugeReports(Readings, new GaugeTrust(Findings));
        var timelines = RunAges
            .Current(Runs.Values.Select(run => run.Summary), now)
            .ConvertAll(run => new Timeline(run, Runs[run.RunId].Forecast.Run.Stations, Forecasts(run), gauges, longestHours, now));
        if (timelines.Count == 0 && Runs.Values.MaxBy(run => run.Summary.RunTime) is { } last)
            timelines.Add(new Timeline(last.Summary, last.Forecast.Run.Stations, [], gauges, longestHours, now));
        return new EvaluationContext(timelines, now) { Damage = [.. Damage] };
    }

    public List<ExtremeRainAlert> Take(LedgerStep step)
    {
        Ledger = step.Ledger;
        return step.Alerts;
    }

    private List<RunForecast> Forecasts(RunSummary summary) =>
        [
            .. Runs.Values.Where(run => run.Summary.Source != summary.Source || run.Summary.RunTime <= summary.RunTime)
                .OrderBy(run => run.Summary.Source != summary.Source)
                .ThenByDescending(run => run.Summary.RunTime)
                .Select(run => run.Forecast),
        ];
}
