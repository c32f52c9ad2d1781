using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Warnings.Incidents;

namespace RainCast.Alerting.Delivery;

/// <summary>Brings a receiver up to date that is new, or has been turned on again. Its silence would read as an all-clear.</summary>
public sealed class MissedAlerts(AlertStateStore states, AlertHistory history, DeliveryLog deliveries, TimeProvider clock)
{
    private const int MostLookedAt = 100;

    /// <summary>Queues the warnings that stand, and the undelivered endings of warnings that the receiver may still believe.</summary>
    internal async Task QueueAsync(Lane lane, CancellationToken cancel)
    {
        var state = (await states.ReadAsync(cancel)).State;
        List<ExtremeRainAlert> missed = [.. state.Live.Open().Where(alert => alert.SubscriptionId == lane.SubscriptionId)];
        // Another process may have stored one, and not yet have put it in the history.
        foreach (var alert in missed)
            await history.AddAsync(alert, cancel);

        var names = missed.Select(AlertHistory.NameOf).ToList();
        foreach (var delivery in await deliveries.ListAsync(lane.SubscriptionId, MostLookedAt, cancel))
        {
            if (delivery.Channel == lane.Channel && await IsOwedAsync(delivery, cancel))
                names.Add(delivery.Name);
        }

        foreach (var id in names.Distinct().Order(StringComparer.Ordinal).Select(name => new DeliveryId(lane, name)))
            await deliveries.RequeueAsync(id, cancel);
        deliveries.Announce(lane);
    }

    // One that waits is queued anew too, since it may hold the lane for a pause that the receiver before asked for.
    private async Task<bool> IsOwedAsync(WebhookDelivery delivery, CancellationToken cancel)
    {
        if (delivery.State != DeliveryState.Failed)
            return delivery.State == DeliveryState.Pending;
        try
        {
            var alert = await history.FindAsync(delivery.SubscriptionId, delivery.Name, cancel);
            return alert is { Test: false } && !alert.IsOpen() && alert.End > clock.GetUtcNow();
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
