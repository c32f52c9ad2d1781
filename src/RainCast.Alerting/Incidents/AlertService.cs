using Microsoft.Extensions.Logging;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Cap;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Takes runs, readings and subscriptions into account: it decides, stores, and then hands the alerts to the channels.</summary>
internal sealed partial class AlertService(
    AlertStateStore states,
    Evaluator evaluator,
    ProductStore products,
    DueEvaluations due,
    AlertDispatcher dispatcher,
    BlindnessNotices notices,
    CapChannel cap,
    AlertOptions options,
    AlertHost host,
    TimeProvider clock,
    ILogger<AlertService> log
) : IDisposable
{
    private readonly SemaphoreSlim gate = new(1);

    /// <returns>The alerts that this call issued: none for a run that is already taken into account, or is older than one that is.</returns>
    public async Task<List<ExtremeRainAlert>> TakeRunAsync(string manifestKey, CancellationToken cancel)
    {
        var manifest = await ReadManifestAsync(manifestKey, cancel);
        var isStudy = manifest is not null && RunAges.IsCaseStudy(manifest.Run.RunTime, manifest.PublishedAt);
        var alerts = await CommitAsync(
            state =>
                manifest is not null && isStudy
                    ? evaluator.StudyAsync(state, manifest, cancel)
                    : evaluator.LiveAsync(state, null, onlyIfRunsAreNew: true, cancel),
            cancel
        );
        await due.RemoveAsync(DueEvaluations.Of(manifestKey), cancel);
        return alerts;
    }

    /// <summary>Takes the readings and subscriptions that are marked as due into account, in one evaluation.</summary>
    public async Task<List<ExtremeRainAlert>> TakeChangesAsync(IEnumerable<DueEvaluation> marked, CancellationToken cancel)
    {
        var changes = marked.Where(change => change.ManifestKey is null).ToList();
        if (changes.Count == 0)
            return [];
        var hasReadings = changes.Exists(change => change.SubscriptionId is null);
        var only = hasReadings ? null : changes.Select(change => change.SubscriptionId).OfType<string>().ToHashSet();
        var alerts = await CommitAsync(state => evaluator.LiveAsync(state, only, onlyIfRunsAreNew: false, cancel), cancel);
        foreach (var change in changes)
            await due.RemoveAsync(change, cancel);
        return alerts;
    }

    /// <summary>Brings the warnings up to date, and sends each that stands and has not changed again.</summary>
    public Task<List<ExtremeRainAlert>> RestateAsync(CancellationToken cancel) =>
        CommitAsync(
            async state =>
            {
                var now = clock.GetUtcNow();
                state = await evaluator.LiveAsync(state, null, onlyIfRunsAreNew: false, cancel);
                return state.WithLive(state.Live.Restate(last => last.IssuedAt < now, now));
            },
            cancel
        );

    /// <summary>Sends a marked alert on all of a subscription's channels. It opens no incident.</summary>
    public async Task<ExtremeRainAlert> SendTestAsync(Subscription subscription, CancellationToken cancel)
    {
        var alert = TestAlert.For(subscription, clock.GetUtcNow());
        await CommitAsync(state => Task.FromResult(state with { Outbox = [.. state.Outbox, alert] }), cancel);
        return alert;
    }

    public void Dispose() => gate.Dispose();

    /// <summary>Makes up for the time that no worker ran: a run that no marker tells of, and new settings.</summary>
    public Task CatchUpAsync(CancellationToken cancel) =>
        CommitAsync(state => evaluator.LiveAsync(state, null, onlyIfRunsAreNew: true, cancel), cancel);

    /// <summary>Evaluates again if the last evaluation lacked a blob, which may have been put back since.</summary>
    public async Task RetryAsync(CancellationToken cancel)
    {
        if ((await states.ReadAsync(cancel)).State.LackedInput)
            await CommitAsync(state => evaluator.LiveAsync(state, null, onlyIfRunsAreNew: false, cancel), cancel);
    }

    /// <summary>Ends incidents by the clock, tells of runs that have stopped, and hands on what another process left.</summary>
    public async Task SweepAsync(TimeSpan leftFor, CancellationToken cancel)
    {
        var reading = await states.ReadAsync(cancel);
        var now = clock.GetUtcNow();
        if (reading.Damage is not null)
            await CatchUpAsync(cancel);
        else if (reading.State.Live.Lapse(now).Alerts.Count > 0)
            await CommitAsync(state => Task.FromResult(state.WithLive(state.Live.Lapse(clock.GetUtcNow()))), cancel);
        else if (reading.State.Outbox.Exists(alert => now - alert.IssuedAt >= leftFor) || reading.State.HasOtherWork(now))
            await CommitAsync(Task.FromResult, cancel);
    }

    /// <summary>Null if it has gone or is damaged. The live evaluation then finds and reports that.</summary>
    private async Task<Manifest?> ReadManifestAsync(string key, CancellationToken cancel)
    {
        try
        {
            return await products.ReadManifestAsync(key, cancel);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    // Within a process one at a time, so that an alert is handed on twice only after a crash or by two replicas.
    private async Task<List<ExtremeRainAlert>> CommitAsync(Func<AlertState, Task<AlertState>> change, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            async Task<AlertState> NextAsync(AlertState state) =>
                await notices.WithDueAsync(await change(await WithSettingsAsync(state, cancel)), cancel);
            var (before, after) = await SwapAsync(NextAsync, cancel);
            var handedOn = await dispatcher.HandOnAsync(after, cancel);
            var freshFeeds = await cap.RefreshAsync(after, cancel);
            if (handedOn.Count + freshFeeds.Count > 0)
                await SwapAsync(state => Task.FromResult(state.Without(handedOn, freshFeeds)), cancel);
            return [.. after.Outbox.ExceptBy(before.Outbox.Select(alert => alert.Id), alert => alert.Id)];
        }
        finally
        {
            gate.Release();
        }
    }

    // The input is loaded after the state, and again if the swap is lost. So older input never follows newer.
    private async Task<(AlertState Before, AlertState After)> SwapAsync(Func<AlertState, Task<AlertState>> change, CancellationToken cancel)
    {
        var race = new Race(AlertState.Key);
        while (true)
        {
            var reading = await states.ReadAsync(cancel);
            var next = await change(reading.State);
            if (ReferenceEquals(next, reading.State) && reading.Damage is null)
                return (reading.State, next);
            if (!await states.TryWriteAsync(reading, next, cancel))
            {
                await race.LostAsync(cancel);
                continue;
            }

            if (reading.Damage is { } damage)
                LogRebuilt(damage);
            return (reading.State, next);
        }
    }

    private async Task<AlertState> WithSettingsAsync(AlertState state, CancellationToken cancel)
    {
        var recorded = state.Installation;
        var hasBroker = host.Connect is not null;
        var isWorker = host.Role == ProcessRole.Worker;
        var isForecaster = host.Role == ProcessRole.Forecaster;
        var speaksForAll = isWorker || (isForecaster && !recorded.HasWorker);
        var setsRules = speaksForAll || (isForecaster && options.GivenDefaultRules is not null);
        var installation = new Installation(
            options.CapSender ?? recorded.CapSender,
            setsRules ? options.DefaultRules : recorded.DefaultRules,
            hasBroker || (recorded.UsesBroker && !isWorker),
            isWorker || recorded.HasWorker
        )
        {
            StaleAfter = speaksForAll ? options.StaleAfter : recorded.StaleAfter,
        };
        if (installation == recorded)
            return state;

        state = state with { Installation = installation };
        if (setsRules && recorded.DefaultRules == AlertOptions.RulesWithoutWithin && options.GivenDefaultRules is null)
            return state with { Live = state.Live.WithUnknownTerms(Subscription.DefaultId) };
        var hasNewRules = recorded.DefaultRules is not null && recorded.DefaultRules != installation.DefaultRules;
        HashSet<string> only = [Subscription.DefaultId];
        return hasNewRules ? await evaluator.LiveAsync(state, only, onlyIfRunsAreNew: false, cancel) : state;
    }

    [LoggerMessage(LogLevel.Error, "The open incidents were rebuilt from the history, because {Cause}")]
    private partial void LogRebuilt(string cause);
}
