using Microsoft.Extensions.Logging;
using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Warnings;

namespace RainCast.Alerting.Incidents;

/// <summary>Loads what an evaluation needs, and gives the state that follows. It stores nothing.</summary>
internal sealed partial class Evaluator(
    IStore store,
    SubscriptionStore subscriptions,
    TimelineLoader loader,
    TimeProvider clock,
    ILogger<Evaluator> log
)
{
    /// <summary>Evaluates the live warnings against the current runs and readings.</summary>
    /// <param name="only">The subscriptions to evaluate. Null is all.</param>
    /// <param name="onlyIfRunsAreNew">Leaves the state as it is if it has taken the current runs into account.</param>
    public async Task<AlertState> LiveAsync(AlertState state, IReadOnlySet<string>? only, bool onlyIfRunsAreNew, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var shelf = await RunShelf.ListAsync(store, cancel);
        var manifests = await shelf.CurrentAsync(now.UtcDateTime, now.UtcDateTime + FutureRun.Tolerance, cancel);
        if (onlyIfRunsAreNew && !shelf.Damage().Any() && !HasNewRun(manifests, state.Live))
            return state;

        using var stage = Telemetry.Stage("alerts", manifests.FirstOrDefault()?.Run.RunId);
        var stored = await subscriptions.ListAsync(cancel);
        await NoteVanishedAsync(state, stored, cancel);
        var all = state.WithDefault(stored.Sound);
        var chosen = all.FindAll(subscription => only?.Contains(subscription.Id) != false).ConvertAll(one => one.AsSubscriber());
        var request = new TimelineRequest(shelf, manifests, Ledger.LongestHours(chosen), now.UtcDateTime);
        var inputs = await loader.LoadAsync(request, cancel);

        state = WithoutRemoved(state, all, stored, now);
        var context = new EvaluationContext(inputs.Timelines, now.UtcDateTime)
        {
            Damage = inputs.Damage,
            Deleted = inputs.Deleted,
            StaleAfter = state.Installation.StaleAfter,
        };
        var step = state.Live.Evaluate(chosen, context);
        state = state.WithLive(step);
        if (only is null && inputs.Coverage.Count > 0)
            state = state with { Live = state.Live with { Runs = KeysOf(manifests), Time = context.Now, KnowsOnlyNewestRuns = false } };
        foreach (var (id, error) in step.Faults)
        {
            LogFailed(id, error);
            stored.Damaged[id] = $"Its rules could not be evaluated: {error.FirstLine()}";
        }

        return WithBlindSpots(state, all, stored.Damaged, inputs);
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

        var time = state.Study.Time > runTime ? state.Study.Time.Value : runTime;
        var shelf = await RunShelf.ListAsync(store, cancel);
        var manifests = await shelf.CurrentAsync(time, time, cancel);
        if (!HasNewRun(manifests, state.Study))
            return state;

        using var stage = Telemetry.Stage("alerts", manifest.Run.RunId);
        var all = state.WithDefault((await subscriptions.ListAsync(cancel)).Sound).ConvertAll(one => one.AsSubscriber());
        var inputs = await loader.LoadAsync(new TimelineRequest(shelf, manifests, Ledger.LongestHours(all), time), cancel);
        inputs.Damage.ForEach(damage => LogFault(damage.Cause));
        var context = new EvaluationContext(inputs.Timelines, time)
        {
            IssuedAt = clock.GetUtcNow(),
            IsCaseStudy = true,
            Damage = inputs.Damage,
        };
        var step = state.Study.Evaluate(all, context);
        foreach (var (id, error) in step.Faults)
            LogFailed(id, error);
        state = state.WithStudy(step);
        return state with { Study = state.Study with { Runs = KeysOf(manifests), Time = time } };
    }

    private static bool HasNewRun(List<Manifest> current, Ledger ledger)
    {
        var known = ledger.KnowsOnlyNewestRuns ? [.. current.DistinctBy(manifest => manifest.Run.Source)] : current;
        return KeysOf(known).Except(ledger.Runs).Any();
    }

    private static List<string> KeysOf(List<Manifest> manifests) =>
        manifests.ConvertAll(manifest => ProductStore.ManifestKey(manifest.Run));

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

    private AlertState WithBlindSpots(AlertState state, List<Subscription> all, Dictionary<string, string> damaged, TimelineInputs inputs)
    {
        var faults = inputs.Damage.ConvertAll(damage => damage.Cause);
        faults.ForEach(LogFault);
        var blind = damaged.ToDictionary(entry => entry.Key, entry => new List<string> { entry.Value });
        foreach (var subscription in all)
        {
            var own = blind.GetValueOrDefault(subscription.Id, []);
            List<string> spots = [.. own, .. BlindSpots.Of(subscription, inputs.Coverage), .. faults.Distinct()];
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

    [LoggerMessage(LogLevel.Error, "Subscription {SubscriptionId} could not be evaluated, and its warnings stay as they were.")]
    private partial void LogFailed(string subscriptionId, Exception error);

    [LoggerMessage(LogLevel.Warning, "Subscription {SubscriptionId} is blind: {Cause}")]
    private partial void LogBlind(string subscriptionId, string cause);
}
