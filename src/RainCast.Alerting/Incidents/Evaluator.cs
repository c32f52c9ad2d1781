using Microsoft.Extensions.Logging;
using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Alerts;
using RainCast.Core.Alerts.Timelines;
using RainCast.Core.Ensembles;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Loads what an evaluation needs, and gives the state that follows. It stores nothing.</summary>
internal sealed partial class Evaluator(
    IStore store,
    SubscriptionStore subscriptions,
    RecentRuns recentRuns,
    TimeProvider clock,
    ILogger<Evaluator> log
)
{
    /// <summary>Evaluates the live warnings against the current runs and readings.</summary>
    /// <param name="only">The subscriptions to evaluate. Null is all.</param>
    /// <param name="onlyIfRunsAreNew">Leaves the state as it is if it has taken the current runs into account.</param>
    public async Task<AlertState> LiveAsync(AlertState state, IReadOnlySet<string>? only, bool onlyIfRunsAreNew, CancellationToken cancel)
    {
        var moment = Moment.Live(clock.GetUtcNow());
        List<string> faults = [];
        var shelf = await RunShelf.ListAsync(store, faults.Add, cancel);
        var manifests = await RecentRuns.CurrentAsync(shelf, moment.Now, moment.Now + FutureRun.Tolerance, cancel);
        if (onlyIfRunsAreNew && faults.Count == 0 && !HasNewRun(manifests, state.Live))
            return state;

        using var stage = Telemetry.Stage("alerts", manifests.FirstOrDefault()?.Run.RunId);
        var stored = await subscriptions.ListAsync(cancel);
        await NoteVanishedAsync(state, stored, cancel);
        var all = WithDefault(stored, state);
        var chosen = all.FindAll(subscription => only?.Contains(subscription.Id) != false);
        var runs = await recentRuns.LoadAsync(shelf, manifests, Ledger.LookBackHours(chosen), moment.Now, faults.Add, cancel);

        state = WithoutRemoved(state, all, stored, moment.IssuedAt);
        state = state.WithLive(state.Live.Evaluate(chosen, runs, moment));
        if (only is null && runs.Count > 0)
            state = state with { Live = state.Live with { Runs = KeysOf(manifests), Time = moment.Now, KnowsOnlyNewestRuns = false } };
        return WithBlindSpots(state, all, stored.Damaged, runs, faults);
    }

    /// <summary>Evaluates an old run as of its own time, apart from the live warnings. Runs in order make one story.</summary>
    public async Task<AlertState> StudyAsync(AlertState state, Manifest manifest, CancellationToken cancel)
    {
        var runTime = manifest.Run.RunTime.UtcDateTime;
        var isAnotherStory = state.Study.Time - runTime > RunAges.OldestLive;
        if (isAnotherStory)
        {
            state = state.WithStudy(state.Study.Close(_ => true, EndReasons.TimePassed, clock.GetUtcNow()));
            state = state with { Study = Ledger.Empty };
        }

        var moment = new Moment(state.Study.Time > runTime ? state.Study.Time.Value : runTime, clock.GetUtcNow(), isCaseStudy: true);
        var shelf = await RunShelf.ListAsync(store, LogFault, cancel);
        var manifests = await RecentRuns.CurrentAsync(shelf, moment.Now, moment.Now, cancel);
        if (!HasNewRun(manifests, state.Study))
            return state;

        using var stage = Telemetry.Stage("alerts", manifest.Run.RunId);
        var all = WithDefault(await subscriptions.ListAsync(cancel), state);
        var runs = await recentRuns.LoadAsync(shelf, manifests, Ledger.LookBackHours(all), moment.Now, LogFault, cancel);
        state = state.WithStudy(state.Study.Evaluate(all, runs, moment));
        return state with { Study = state.Study with { Runs = KeysOf(manifests), Time = moment.Now } };
    }

    private static bool HasNewRun(List<Manifest> current, Ledger ledger)
    {
        var known = ledger.KnowsOnlyNewestRuns ? [.. current.DistinctBy(manifest => manifest.Run.Source)] : current;
        return KeysOf(known).Except(ledger.Runs).Any();
    }

    private static List<string> KeysOf(List<Manifest> manifests) =>
        manifests.ConvertAll(manifest => ProductStore.ManifestKey(manifest.Run));

    private static List<Subscription> WithDefault(SubscriptionList stored, AlertState state) =>
        Subscription.Default(state.Installation.DefaultRules ?? "") is { } standard ? [.. stored.Sound, standard] : stored.Sound;

    /// <summary>Counts a subscription as damaged if it has a warning, and its blob has gone without anyone removing it.</summary>
    private async Task NoteVanishedAsync(AlertState state, SubscriptionList stored, CancellationToken cancel)
    {
        var present = stored.Sound.Select(subscription => subscription.Id).Concat(stored.Damaged.Keys).Append(Subscription.DefaultId);
        foreach (var id in state.Live.Open().Select(alert => alert.SubscriptionId).Except(present).ToList())
        {
            if (await subscriptions.FindEvenIfRemovedAsync(id, cancel) is null)
                stored.Damaged[id] = $"subscriptions/{id}.json is missing from the store, and the subscription was never removed.";
        }
    }

    // One that cannot be read, or whose rules are not known here, is still there.
    private static AlertState WithoutRemoved(AlertState state, List<Subscription> all, SubscriptionList stored, DateTimeOffset now)
    {
        HashSet<string> present = [.. all.Select(subscription => subscription.Id), .. stored.Damaged.Keys];
        if (state.Installation.DefaultRules is null)
            present.Add(Subscription.DefaultId);
        state = state.WithLive(state.Live.Close(id => !present.Contains(id), EndReasons.SubscriptionRemoved, now));
        return state.WithStudy(state.Study.Close(id => !present.Contains(id), EndReasons.SubscriptionRemoved, now));
    }

    private AlertState WithBlindSpots(
        AlertState state,
        List<Subscription> all,
        Dictionary<string, string> damaged,
        List<CurrentRun> runs,
        List<string> faults
    )
    {
        faults.ForEach(LogFault);
        var coverage = runs.ConvertAll(run => run.Coverage);
        var blind = damaged.ToDictionary(entry => entry.Key, entry => new List<string> { entry.Value });
        foreach (var subscription in all)
        {
            List<string> spots = [.. BlindSpots.Of(subscription, coverage), .. faults.Distinct()];
            if (spots.Count > 0)
                blind[subscription.Id] = spots;
        }

        foreach (var (id, spots) in blind)
        {
            foreach (var spot in spots.Except(faults).Except(state.Blind.GetValueOrDefault(id, [])))
                LogBlind(id, spot);
        }

        return state with { Blind = blind, LackedInput = faults.Count > 0 || damaged.Count > 0 };
    }

    [LoggerMessage(LogLevel.Error, "The alerts are made without a blob: {Cause}")]
    private partial void LogFault(string cause);

    [LoggerMessage(LogLevel.Warning, "Subscription {SubscriptionId} is blind: {Cause}")]
    private partial void LogBlind(string subscriptionId, string cause);
}
