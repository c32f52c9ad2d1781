using RainCast.Contracts;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Risks;

namespace RainCast.Warnings;

/// <summary>A ledger after a step, and the alerts that tell of it.</summary>
public sealed record LedgerStep(Ledger Ledger, List<ExtremeRainAlert> Alerts)
{
    /// <summary>By subscription, the exception that stopped its evaluation. Its warnings are as they were.</summary>
    public Dictionary<string, Exception> Faults { get; init; } = [];
}

/// <summary>Every subscription's warnings, either live or in a case study. Its steps are pure functions.</summary>
/// <param name="Runs">The manifests' keys of the runs that all subscriptions were last evaluated against.</param>
/// <param name="Time">The weather's time at that evaluation.</param>
/// <param name="Warnings">By subscription.</param>
public sealed record Ledger(IReadOnlyList<string> Runs, DateTime? Time, Dictionary<string, WarningState> Warnings)
{
    /// <summary>Format 1 noted only each source's newest run, and not the sound one that counts beside a partial one.</summary>
    public bool KnowsOnlyNewestRuns { get; init; }

    public static Ledger Empty => new([], null, []);

    /// <summary>The hours of the longest total that these subscribers ask for, or 0 if they take the runs' own windows.</summary>
    public static int LongestHours(IEnumerable<Subscriber> subscribers) =>
        subscribers.SelectMany(one => one.Rules).Select(rule => rule.WindowHours ?? 0).DefaultIfEmpty().Max();

    /// <summary>The last alert that was sent of each open incident.</summary>
    public IEnumerable<ExtremeRainAlert> Open() => Warnings.Values.SelectMany(state => state.Open);

    /// <summary>The same incidents with their newest figures.</summary>
    public IEnumerable<ExtremeRainAlert> Current() => Warnings.Values.SelectMany(state => state.Open.Select(state.CurrentOf));

    public LedgerStep Evaluate(IReadOnlyList<Subscriber> subscribers, EvaluationContext context)
    {
        var watches = subscribers.Select(one => new Watch(one, Warnings.GetValueOrDefault(one.Id, WarningState.None), context)).ToList();
        Evaluation.Run(watches, context);
        var steps = new (WarningState After, List<ExtremeRainAlert> Alerts)?[watches.Count];
        Parallel.For(0, watches.Count, index =>
            watches[index].Guarded(index, (watch, own) => steps[own] = new IncidentTracker(watch, context).Advance())
        );

        var next = new LedgerStep(this with { Warnings = new(Warnings) }, []);
        foreach (var (watch, step) in watches.Zip(steps))
        {
            var id = watch.Subscriber.Id;
            if (watch.Fault is { } fault)
                next.Faults[id] = fault;
            else if (step?.After is { IsEmpty: false } after)
                next.Ledger.Warnings[id] = after;
            else
                next.Ledger.Warnings.Remove(id);
            next.Alerts.AddRange(step?.Alerts ?? []);
        }

        return next;
    }

    public LedgerStep Lapse(DateTimeOffset now) => Send(state => state.Lapsed(now.UtcDateTime, now));

    public LedgerStep Restate(Func<ExtremeRainAlert, bool> isWanted, DateTimeOffset now) =>
        Send(state => [.. state.Open.Where(isWanted).Select(last => AlertChain.Restate(last, state.CurrentOf(last), now))]);

    /// <summary>Ends the incidents of these subscriptions, and forgets them.</summary>
    public LedgerStep Close(Func<string, bool> isClosed, string reason, DateTimeOffset now)
    {
        var alerts = Open().Where(last => isClosed(last.SubscriptionId)).Select(last => AlertChain.Expire(last, reason, now));
        return new LedgerStep(this with { Warnings = Warnings.Where(entry => !isClosed(entry.Key)).ToDictionary() }, [.. alerts]);
    }

    /// <summary>Marks the warnings that stand as being from an old run, where they are. It sends nothing.</summary>
    public Ledger Aged(DateTimeOffset now, TimeSpan staleAfter) =>
        this with { Warnings = Warnings.ToDictionary(entry => entry.Key, entry => entry.Value.Aged(now, staleAfter)) };

    /// <summary>Lets a subscription's next terms pass for the same as its last.</summary>
    public Ledger WithUnknownTerms(string id) =>
        Warnings.TryGetValue(id, out var state) ? this with { Warnings = new(Warnings) { [id] = state with { Terms = null } } } : this;

    private LedgerStep Send(Func<WarningState, List<ExtremeRainAlert>> alertsOf)
    {
        Dictionary<string, WarningState> next = [];
        List<ExtremeRainAlert> all = [];
        foreach (var (id, state) in Warnings)
        {
            var alerts = alertsOf(state);
            next[id] = state.After(alerts);
            all.AddRange(alerts);
        }

        return new LedgerStep(this with { Warnings = next }, all);
    }
}
