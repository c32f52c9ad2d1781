using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Core.Alerts.Outlooks;

namespace RainCast.Alerting.Incidents;

/// <summary>A ledger after a step, and the alerts that tell of it.</summary>
internal sealed record LedgerStep(Ledger Ledger, List<ExtremeRainAlert> Alerts);

/// <summary>Every subscription's warnings, either live or in a case study. Its steps are pure functions.</summary>
/// <param name="Runs">The manifests' keys of the runs that all subscriptions were last evaluated against.</param>
/// <param name="Time">The weather's time at that evaluation.</param>
/// <param name="Warnings">By subscription.</param>
internal sealed record Ledger(IReadOnlyList<string> Runs, DateTime? Time, Dictionary<string, Warnings> Warnings)
{
    /// <summary>
    /// Past rain is loaded for at least this long, to tell rain that has fallen from rain that has gone from the forecast.
    /// </summary>
    private const int LeastLookBackHours = 12;

    /// <summary>Format 1 noted only each source's newest run, and not the sound one that counts beside a partial one.</summary>
    public bool KnowsOnlyNewestRuns { get; init; }

    public static Ledger Empty => new([], null, []);

    public static int LookBackHours(IEnumerable<Subscription> subscriptions) =>
        subscriptions.SelectMany(one => one.AllRules()).Select(rule => rule.WindowHours ?? 0).Append(LeastLookBackHours).Max();

    public IEnumerable<ExtremeRainAlert> Open() => Warnings.Values.SelectMany(warnings => warnings.Open);

    public LedgerStep Evaluate(IReadOnlyList<Subscription> subscriptions, IReadOnlyList<CurrentRun> runs, Moment moment)
    {
        var outlooksByRun = runs.Select(run => Outlooks(run, subscriptions, moment)).ToList();
        var steps = subscriptions
            .AsParallel()
            .AsOrdered()
            .Select((subscription, index) =>
            {
                var before = Warnings.GetValueOrDefault(subscription.Id, Core.Alerts.Incidents.Warnings.None);
                var outlooks = outlooksByRun.ConvertAll(ofRun => ofRun[index]);
                return new IncidentTracker(subscription.AsSubscriber(), before, outlooks, moment).Advance();
            })
            .ToList();

        var next = new Dictionary<string, Warnings>(Warnings);
        foreach (var (subscription, step) in subscriptions.Zip(steps))
        {
            if (step.After is { Open: [], Picture: { Stations: [], Distant: [] } })
                next.Remove(subscription.Id);
            else
                next[subscription.Id] = step.After;
        }

        return new LedgerStep(this with { Warnings = next }, [.. steps.SelectMany(step => step.Alerts)]);
    }

    public LedgerStep Lapse(DateTimeOffset now) => Send(warnings => warnings.Lapsed(now.UtcDateTime, now));

    public LedgerStep Restate(Func<ExtremeRainAlert, bool> isWanted, DateTimeOffset now) =>
        Send(warnings => [.. warnings.Open.Where(isWanted).Select(last => AlertChain.Restate(last, now))]);

    /// <summary>Ends the incidents of these subscriptions, and forgets them.</summary>
    public LedgerStep Close(Func<string, bool> isClosed, string reason, DateTimeOffset now)
    {
        var alerts = Open().Where(last => isClosed(last.SubscriptionId)).Select(last => AlertChain.Expire(last, reason, now));
        return new LedgerStep(this with { Warnings = Warnings.Where(entry => !isClosed(entry.Key)).ToDictionary() }, [.. alerts]);
    }

    private List<RunOutlook> Outlooks(CurrentRun run, IReadOnlyList<Subscription> subscriptions, Moment moment)
    {
        var stations = run.Timeline.Forecast.Run.Stations;
        var watches = subscriptions.AsParallel().AsOrdered().Select(one => new Watch(one.Select(stations), one.AllRules())).ToList();
        var rules = RuleEvaluator.Evaluate(run.Timeline, watches);
        List<RunOutlook> outlooks =
        [
            .. watches.Zip(rules, (watch, own) => new RunOutlook(run.Summary, run.Timeline, watch.Stations, own, moment)),
        ];
        RunOutlook.Prepare(outlooks, [.. subscriptions.Select(one => Warnings.ContainsKey(one.Id))], stations.Count);
        return outlooks;
    }

    private LedgerStep Send(Func<Warnings, List<ExtremeRainAlert>> alertsOf)
    {
        Dictionary<string, Warnings> next = [];
        List<ExtremeRainAlert> all = [];
        foreach (var (id, warnings) in Warnings)
        {
            var alerts = alertsOf(warnings);
            next[id] = warnings.After(alerts);
            all.AddRange(alerts);
        }

        return new LedgerStep(this with { Warnings = next }, all);
    }
}
