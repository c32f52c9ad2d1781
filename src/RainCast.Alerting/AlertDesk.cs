using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Storage;

namespace RainCast.Alerting;

/// <summary>
/// The worker's alerting for a command: each call evaluates, and then makes the first attempt at what is queued. A worker, or the
/// next call, makes any further ones.
/// </summary>
public sealed class AlertDesk
{
    private readonly AlertService alerts;
    private readonly DueEvaluations due;
    private readonly DeliveryLog deliveries;
    private readonly Courier courier;

    internal AlertDesk(AlertService alerts, DueEvaluations due, DeliveryLog deliveries, Courier courier)
    {
        this.alerts = alerts;
        this.due = due;
        this.deliveries = deliveries;
        this.courier = courier;
    }

    public async Task<List<ExtremeRainAlert>> TakeRunAsync(RunSummary run, CancellationToken cancel)
    {
        var issued = await alerts.TakeRunAsync(ProductStore.ManifestKey(run), cancel);
        issued.AddRange(await alerts.TakeChangesAsync(await due.ListAsync(cancel), cancel));
        await DeliverAsync(_ => true, cancel);
        return issued;
    }

    /// <summary>Takes changed subscriptions and new readings into account.</summary>
    public async Task<List<ExtremeRainAlert>> TakeChangesAsync(CancellationToken cancel) =>
        await DeliveredAsync(await alerts.TakeChangesAsync(await due.ListAsync(cancel), cancel), cancel);

    /// <summary>The same after a change to this subscription, which may have queued the warnings that stand for a new receiver.</summary>
    public async Task<List<ExtremeRainAlert>> TakeChangesOfAsync(string subscriptionId, CancellationToken cancel)
    {
        var issued = await alerts.TakeChangesAsync(await due.ListAsync(cancel), cancel);
        await DeliverAsync(issued.Select(alert => alert.SubscriptionId).Append(subscriptionId).ToHashSet().Contains, cancel);
        return issued;
    }

    public async Task<List<ExtremeRainAlert>> RestateAsync(CancellationToken cancel) =>
        await DeliveredAsync(await alerts.RestateAsync(cancel), cancel);

    public async Task<ExtremeRainAlert> SendTestAsync(Subscription subscription, CancellationToken cancel) =>
        (await DeliveredAsync([await alerts.SendTestAsync(subscription, cancel)], cancel))[0];

    /// <summary>Leaves the sending to the worker that this is in.</summary>
    public Task<ExtremeRainAlert> QueueTestAsync(Subscription subscription, CancellationToken cancel) =>
        alerts.SendTestAsync(subscription, cancel);

    /// <returns>False if the subscription has no delivery of that alert.</returns>
    public async Task<bool> ResendAsync(string subscriptionId, Guid alertId, CancellationToken cancel)
    {
        var exists = await deliveries.ResendAsync(subscriptionId, alertId, cancel);
        await DeliverAsync(id => id == subscriptionId, cancel);
        return exists;
    }

    private async Task<List<ExtremeRainAlert>> DeliveredAsync(List<ExtremeRainAlert> issued, CancellationToken cancel)
    {
        if (issued.Count > 0)
            await DeliverAsync(issued.Select(alert => alert.SubscriptionId).ToHashSet().Contains, cancel);
        return issued;
    }

    private async Task DeliverAsync(Func<string, bool> ofSubscription, CancellationToken cancel)
    {
        var lanes = (await deliveries.PendingAsync(null, cancel)).Select(id => id.Lane).Where(lane => ofSubscription(lane.SubscriptionId));
        await Task.WhenAll(lanes.Distinct().Select(lane => courier.DeliverAsync(lane, cancel)));
    }
}
