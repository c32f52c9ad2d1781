using Microsoft.Extensions.Logging;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Alerts;
using RainCast.Core.Products;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Takes published runs into account for every subscription, and sends the alerts that follow.</summary>
public sealed partial class AlertService(
    IStore store,
    ProductStore products,
    SubscriptionStore subscriptions,
    AlertDispatcher dispatcher,
    AlertOptions options,
    TimeProvider clock,
    ILogger<AlertService> log
) : IDisposable
{
    private readonly SemaphoreSlim gate = new(1);

    /// <returns>The alerts that this call issued: none for a run that is already taken into account, or is older than one that is.</returns>
    public Task<List<ExtremeRainAlert>> EvaluateAsync(string manifestKey, CancellationToken cancel) =>
        AloneAsync(
            async () =>
            {
                if (
                    await products.ReadManifestAsync(manifestKey, cancel) is not { } manifest
                    || !(await StateAsync(cancel)).IsNews(manifest.Run)
                )
                    return [];
                using var stage = Telemetry.Stage("alerts", manifest.Run.RunId);
                var all = (await subscriptions.ListAsync(cancel, LogDamaged))
                    .Append(options.DefaultSubscription())
                    .OfType<Subscription>()
                    .ToList();
                var run = await products.LoadAsync(manifest, cancel);
                var outlooks = Outlooks(run, all);
                return await CommitAsync(
                    state =>
                        !state.IsNews(manifest.Run)
                            ? null
                            : (state.After(manifest.Run), Advance(state, run, all, outlooks, clock.GetUtcNow())),
                    cancel
                );
            },
            cancel
        );

    /// <summary>Sends a marked alert on all of a subscription's channels. It opens no incident.</summary>
    public async Task<ExtremeRainAlert> SendTestAsync(Subscription subscription, CancellationToken cancel)
    {
        var alert = TestAlert.For(subscription, clock.GetUtcNow());
        await AloneAsync(() => CommitAsync(state => (state, [alert]), cancel), cancel);
        return alert;
    }

    public void Dispose() => gate.Dispose();

    /// <summary>Expires incidents by the clock, and sends alerts that another process queued and did not send.</summary>
    internal Task SweepAsync(TimeSpan leftFor, CancellationToken cancel) =>
        AloneAsync(
            () =>
                CommitAsync(
                    state =>
                    {
                        var now = clock.GetUtcNow();
                        List<ExtremeRainAlert> expired =
                        [
                            .. state
                                .Open.Where(open => IncidentTracker.HasLapsed(open, now))
                                .Select(open => IncidentTracker.Expire(open, now)),
                        ];
                        return expired.Count > 0 || state.Outbox.Exists(alert => now - alert.IssuedAt >= leftFor) ? (state, expired) : null;
                    },
                    cancel
                ),
            cancel
        );

    internal static List<ExtremeRainAlert> Advance(
        AlertState state,
        PublishedRun run,
        List<Subscription> all,
        List<RuleOutlook[]> outlooks,
        DateTimeOffset now
    )
    {
        var open = state.Open.ToLookup(incident => incident.SubscriptionId);
        return
        [
            .. all.Zip(outlooks)
                .AsParallel()
                .AsOrdered()
                .SelectMany(pair =>
                    new IncidentTracker(pair.First.Id, run, pair.Second, now).Advance(
                        open[pair.First.Id],
                        state.LastExpiries.TryGetValue(pair.First.Id, out var expiry) ? expiry : null
                    )
                ),
        ];
    }

    private List<RuleOutlook[]> Outlooks(PublishedRun run, List<Subscription> all)
    {
        var watches = all.AsParallel()
            .AsOrdered()
            .Select(subscription => new Watch(subscription.Select(run.Forecast.Run.Stations), subscription.AllRules()))
            .ToList();
        foreach (var (subscription, watch) in all.Zip(watches))
        {
            if (watch.Stations.Length == 0)
                LogBlind(subscription.Id, "none of its stations is in the run");
            else if (watch.Rules.FirstOrDefault(rule => rule.WindowHours % run.Summary.WindowHours > 0) is { } rule)
                LogBlind(subscription.Id, $"a total over {rule.WindowHours} h cannot be made of {run.Summary.WindowHours} h windows");
        }

        return RuleEvaluator.Evaluate(run.Forecast, watches);
    }

    private async Task<List<ExtremeRainAlert>> CommitAsync(
        Func<AlertState, (AlertState State, List<ExtremeRainAlert> Alerts)?> change,
        CancellationToken cancel
    )
    {
        List<ExtremeRainAlert> issued = [],
            outbox = [];
        await store.UpdateAsync<AlertState>(
            AlertState.Key,
            stored =>
            {
                var changed = change(stored ?? AlertState.Empty);
                var next = changed?.State.With(changed.Value.Alerts);
                (issued, outbox) = (changed?.Alerts ?? [], next?.Outbox ?? []);
                return next;
            },
            cancel
        );
        if (outbox.Count == 0)
            return issued;

        await dispatcher.SendAsync(outbox, cancel);
        var sent = outbox.Select(alert => alert.Id).ToHashSet();
        await store.UpdateAsync<AlertState>(
            AlertState.Key,
            state => state is null ? null : state with { Outbox = state.Outbox.FindAll(alert => !sent.Contains(alert.Id)) },
            cancel
        );
        return issued;
    }

    private async Task<AlertState> StateAsync(CancellationToken cancel) =>
        await store.ReadAsync<AlertState>(AlertState.Key, cancel) ?? AlertState.Empty;

    // Within a process one at a time, so that an alert is sent twice only after a crash or by two replicas.
    private async Task<T> AloneAsync<T>(Func<Task<T>> work, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            return await work();
        }
        finally
        {
            gate.Release();
        }
    }

    [LoggerMessage(LogLevel.Error, "A subscription gets no alerts: {Cause}")]
    private partial void LogDamaged(string cause);

    [LoggerMessage(LogLevel.Warning, "Subscription {SubscriptionId} cannot be fully evaluated: {Cause}.")]
    private partial void LogBlind(string subscriptionId, string cause);
}
