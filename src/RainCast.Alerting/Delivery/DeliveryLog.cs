using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

public enum DeliveryState
{
    Pending,
    Delivered,
    Superseded,
    Failed,
}

public sealed record DeliveryAttempt(DateTimeOffset Time, string Outcome);

/// <summary>One alert's way to one webhook.</summary>
/// <param name="Name">The alert's name in the history.</param>
/// <param name="Tries">Since it was last queued.</param>
/// <param name="Resent">It was queued by hand, and so is sent even if it is superseded.</param>
public sealed record WebhookDelivery(
    int FormatVersion,
    string SubscriptionId,
    Guid AlertId,
    string Name,
    DeliveryState State,
    DateTimeOffset? NextAttempt,
    int Tries,
    bool Resent,
    IReadOnlyList<DeliveryAttempt> Attempts
);

/// <summary>
/// The deliveries under <c>deliveries/log/</c>. An empty marker under <c>deliveries/pending/</c> makes the open ones quick to find.
/// </summary>
public sealed class DeliveryLog(IStore store, TimeProvider clock)
{
    private const string Log = "deliveries/log/";
    private const string Pending = "deliveries/pending/";

    /// <summary>Raised when this process queues a delivery, so that it need not wait for the next sweep.</summary>
    internal event Action<string>? Queued;

    /// <summary>The newest first.</summary>
    public async Task<List<WebhookDelivery>> ListAsync(string subscriptionId, int limit, CancellationToken cancel) =>
        await store.ReadAllAsync<WebhookDelivery>((await store.ListAsync($"{Log}{subscriptionId}/", cancel)).Reverse().Take(limit), cancel);

    /// <returns>False if the subscription has no delivery of that alert.</returns>
    public async Task<bool> ResendAsync(string subscriptionId, Guid alertId, CancellationToken cancel)
    {
        if (
            (await store.ListAsync($"{Log}{subscriptionId}/", cancel)).FirstOrDefault(key =>
                key.EndsWith($"{alertId}.json", StringComparison.Ordinal)
            )
            is not { } key
        )
            return false;
        await UpdateAsync(
            key[Log.Length..],
            delivery => delivery with { State = DeliveryState.Pending, NextAttempt = clock.GetUtcNow(), Tries = 0, Resent = true },
            cancel
        );
        await MarkAsync(subscriptionId, key[Log.Length..], cancel);
        return true;
    }

    /// <summary>As <c>SUBSCRIPTION/NAME</c>, oldest first within a subscription.</summary>
    public async Task<List<string>> PendingAsync(string? subscriptionId, CancellationToken cancel) =>
        [
            .. (await store.ListAsync(subscriptionId is null ? Pending : $"{Pending}{subscriptionId}/", cancel)).Select(key =>
                key[Pending.Length..]
            ),
        ];

    internal async Task QueueAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var delivery = new WebhookDelivery(
            1,
            alert.SubscriptionId,
            alert.Id,
            AlertHistory.NameOf(alert),
            DeliveryState.Pending,
            alert.IssuedAt,
            0,
            false,
            []
        );
        await store.TryWriteAsync($"{Log}{alert.SubscriptionId}/{delivery.Name}", Documents.Serialize(delivery), null, cancel);
        await MarkAsync(alert.SubscriptionId, $"{alert.SubscriptionId}/{delivery.Name}", cancel);
    }

    /// <returns>The delivery as it then is, and whether the change was made.</returns>
    internal async Task<(WebhookDelivery? Delivery, bool Changed)> UpdateAsync(
        string id,
        Func<WebhookDelivery, WebhookDelivery?> change,
        CancellationToken cancel
    )
    {
        (WebhookDelivery? Delivery, bool Changed) result = default;
        await store.UpdateAsync<WebhookDelivery>(
            Log + id,
            stored =>
            {
                var next = stored is null ? null : change(stored);
                result = (next ?? stored, next is not null);
                return next;
            },
            cancel
        );
        if (result.Delivery?.State != DeliveryState.Pending)
            await store.DeleteAsync(Pending + id, cancel);
        return result;
    }

    private async Task MarkAsync(string subscriptionId, string id, CancellationToken cancel)
    {
        await store.WriteAsync(Pending + id, "{}"u8.ToArray(), cancel);
        Queued?.Invoke(subscriptionId);
    }
}
