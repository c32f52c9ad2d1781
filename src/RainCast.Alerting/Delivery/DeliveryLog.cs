using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

/// <summary>
/// A blob under <c>deliveries/pending/</c> stands for each delivery that has not ended. For a channel with a log it only points to
/// the delivery under <c>deliveries/log/</c>. For the others it is the delivery.
/// </summary>
public sealed class DeliveryLog(IStore store, TimeProvider clock)
{
    private const string Log = "deliveries/log/";
    private const string Pending = "deliveries/pending/";

    /// <summary>Raised when this process queues a delivery, so that it need not wait for the next sweep.</summary>
    internal event Action<Lane>? Queued;

    /// <summary>The newest first.</summary>
    public async Task<List<WebhookDelivery>> ListAsync(string subscriptionId, int limit, CancellationToken cancel)
    {
        async Task<WebhookDelivery?> ReadListedAsync(ListedBlob blob) =>
            IdOf(blob) is { } id && await store.ReadListedAsync(blob, cancel) is { } stored ? Parse(id, stored.Content) : null;

        var logged = (await store.BrowseAsync($"{Log}{subscriptionId}/", cancel)).Where(blob => IdOf(blob) is not null);
        List<WebhookDelivery> deliveries = [];
        foreach (var batch in logged.Reverse().Take(limit).Chunk(16))
            deliveries.AddRange((await Task.WhenAll(batch.Select(ReadListedAsync))).OfType<WebhookDelivery>());
        return deliveries;
    }

    /// <summary>The blobs of each subscription's log, oldest first.</summary>
    public async Task<ILookup<string, ListedBlob>> BrowseAsync(CancellationToken cancel) =>
        (await store.BrowseAsync(Log, cancel)).ToLookup(blob => blob.Key[Log.Length..].Split('/')[0]);

    /// <returns>False if the subscription has no delivery of that alert.</returns>
    public async Task<bool> ResendAsync(string subscriptionId, Guid alertId, CancellationToken cancel)
    {
        var ids = (await LoggedAsync(subscriptionId, cancel)).Where(id => id.AlertId == alertId).ToList();
        foreach (var id in ids)
        {
            var now = clock.GetUtcNow();
            await UpdateAsync(
                id,
                delivery => delivery with
                {
                    State = DeliveryState.Pending,
                    NextAttempt = now,
                    HoldsUntil = null,
                    Tries = 0,
                    Resent = true,
                    // A mail that some recipients still lack goes only to them.
                    Reached = delivery.State == DeliveryState.Delivered ? null : delivery.Reached,
                },
                cancel
            );
            await store.WriteAsync(Pending + id.Path, "{}"u8.ToArray(), cancel);
            Queued?.Invoke(id.Lane);
        }

        return ids.Count > 0;
    }

    /// <summary>Oldest first within a subscription.</summary>
    public Task<IEnumerable<DeliveryId>> PendingAsync(string? subscriptionId, CancellationToken cancel) =>
        IdsAsync(Pending, subscriptionId, cancel);

    /// <summary>Queueing a delivery again changes nothing, unless it has ended on a channel without a log.</summary>
    internal async Task QueueAsync(DeliveryId id, CancellationToken cancel)
    {
        await store.TryWriteAsync(KeyOf(id), Documents.Serialize(Untried(id)), null, cancel);
        if (ChannelNames.IsLogged(id.Lane.Channel))
            await store.TryWriteAsync(Pending + id.Path, "{}"u8.ToArray(), null, cancel);
    }

    /// <summary>Queues it whether it has ended or not. It counts as a retry, and so is dropped if a later alert overtakes it.</summary>
    internal async Task RequeueAsync(DeliveryId id, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        WebhookDelivery Again(WebhookDelivery delivery) =>
            delivery with { State = DeliveryState.Pending, NextAttempt = now, HoldsUntil = null, Tries = 1, Resent = false };
        if (await UpdateAsync(id, Again, cancel) is null)
            await store.TryWriteAsync(KeyOf(id), Documents.Serialize(Again(Untried(id))), null, cancel);
        await store.WriteAsync(Pending + id.Path, "{}"u8.ToArray(), cancel);
    }

    internal void Announce(Lane lane) => Queued?.Invoke(lane);

    internal async Task<WebhookDelivery?> ReadAsync(DeliveryId id, CancellationToken cancel) =>
        await store.ReadAsync(KeyOf(id), cancel) is { } blob ? Parse(id, blob.Content) : null;

    /// <summary>A change to null writes nothing. A delivery that has ended is no longer pending afterwards.</summary>
    /// <returns>The delivery, if it was changed.</returns>
    internal async Task<WebhookDelivery?> UpdateAsync(
        DeliveryId id,
        Func<WebhookDelivery, WebhookDelivery?> change,
        CancellationToken cancel
    )
    {
        WebhookDelivery? before = null;
        WebhookDelivery? after = null;
        await store.UpdateBytesAsync(
            KeyOf(id),
            stored =>
            {
                before = stored is null ? null : Parse(id, stored);
                after = before is null ? null : change(before);
                var isKept = after?.State == DeliveryState.Pending || ChannelNames.IsLogged(id.Lane.Channel);
                return after is not null && isKept ? Documents.Serialize(after) : null;
            },
            cancel
        );
        if ((after ?? before)?.State != DeliveryState.Pending)
            await store.DeleteAsync(Pending + id.Path, cancel);
        return after;
    }

    private static DeliveryId? IdOf(ListedBlob logged) => DeliveryId.Parse(logged.Key[Log.Length..]);

    private static string KeyOf(DeliveryId id) => (ChannelNames.IsLogged(id.Lane.Channel) ? Log : Pending) + id.Path;

    private static WebhookDelivery Untried(DeliveryId id) =>
        new(1, id.Lane.SubscriptionId, id.AlertId, id.AlertName, DeliveryState.Pending, id.IssuedAt, 0, false, [])
        {
            Channel = id.Lane.Channel,
        };

    // Its name says all that a delivery needs, so a damaged one starts again.
    private static WebhookDelivery Parse(DeliveryId id, byte[] content)
    {
        try
        {
            return Documents.Parse<WebhookDelivery>(KeyOf(id), content);
        }
        catch (InvalidDataException)
        {
            return Untried(id) with { Tries = 1, Attempts = [new DeliveryAttempt(id.IssuedAt, $"{KeyOf(id)} in the store was damaged")] };
        }
    }

    private Task<IEnumerable<DeliveryId>> LoggedAsync(string subscriptionId, CancellationToken cancel) =>
        IdsAsync(Log, subscriptionId, cancel);

    private async Task<IEnumerable<DeliveryId>> IdsAsync(string root, string? subscriptionId, CancellationToken cancel)
    {
        var keys = await store.ListAsync(subscriptionId is null ? root : $"{root}{subscriptionId}/", cancel);
        return [.. keys.Select(key => DeliveryId.Parse(key[root.Length..])).OfType<DeliveryId>()];
    }
}
