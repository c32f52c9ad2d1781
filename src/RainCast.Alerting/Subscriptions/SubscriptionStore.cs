using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Core;
using RainCast.Core.Stations;
using RainCast.Storage;

namespace RainCast.Alerting.Subscriptions;

/// <param name="NewSecret">The webhook's secret, if it was made up just now.</param>
public sealed record SavedSubscription(Subscription Subscription, string? NewSecret);

public sealed class SubscriptionStore(IStore store, AlertOptions options)
{
    public const int MostSubscriptions = 10_000;
    private const string Root = "subscriptions/";

    /// <summary>The stored ones, without the default.</summary>
    /// <param name="onDamaged">If given, is told of a subscription that cannot be read, and the others are still returned.</param>
    public async Task<List<Subscription>> ListAsync(CancellationToken cancel, Action<string>? onDamaged = null)
    {
        var keys = await store.ListAsync(Root, cancel);
        var all = new Subscription?[keys.Count];
        await Parallel.ForAsync(
            0,
            keys.Count,
            new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancel },
            async (i, token) =>
            {
                try
                {
                    all[i] = await store.ReadAsync<Subscription>(keys[i], token);
                }
                catch (InvalidDataException error) when (onDamaged is not null)
                {
                    onDamaged(error.Message);
                }
            }
        );
        return [.. all.OfType<Subscription>()];
    }

    public async Task<Subscription?> FindAsync(string id, CancellationToken cancel) =>
        id == Subscription.DefaultId ? options.DefaultSubscription()
        : Subscription.IsId(id) ? await store.ReadAsync<Subscription>(KeyOf(id), cancel)
        : null;

    /// <summary>Adds a subscription, or replaces one if <paramref name="mayReplace"/> agrees. Null if it does not.</summary>
    /// <param name="stations">Those that are forecast for, if they are known. A subscription to none of them would be silent, and is refused.</param>
    public async Task<SavedSubscription?> SaveAsync(
        Subscription given,
        IReadOnlyList<Station> stations,
        Func<Subscription?, bool> mayReplace,
        CancellationToken cancel,
        bool renewSecret = false
    )
    {
        given.Checked();
        if (stations.Count > 0 && given.Stations?.Except(stations.Select(station => station.Id)).FirstOrDefault() is { } unknown)
            throw new BadInputException($"There is no station '{unknown[..Math.Min(40, unknown.Length)]}'.");
        if (stations.Count > 0 && given.Select(stations).Length == 0)
            throw new BadInputException("No station lies in that circle or area. GeoJSON gives the longitude first.");
        var isFull = (await store.ListAsync(Root, cancel)).Count >= MostSubscriptions;

        SavedSubscription? saved = null;
        await store.UpdateAsync<Subscription>(
            KeyOf(given.Id),
            stored =>
            {
                if (stored is null && isFull)
                    throw new BadInputException($"The store has its limit of {MostSubscriptions} subscriptions.");
                var newSecret =
                    given.Webhook is { Secret: null } && (renewSecret || stored?.Webhook is null) ? WebhookSignature.NewSecret() : null;
                // What was shown can be sent back as it is: the hidden parts stay.
                var webhook = given.Webhook is not var (url, secret)
                    ? null
                    : new Webhook(
                        url == stored?.WithoutSecrets().Webhook?.Url ? stored.Webhook?.Url ?? url : url,
                        secret ?? newSecret ?? stored?.Webhook?.Secret
                    );
                saved = mayReplace(stored) ? new SavedSubscription(given with { Webhook = webhook }, newSecret) : null;
                return saved?.Subscription;
            },
            cancel
        );
        return saved is null ? null : saved with { Subscription = saved.Subscription.WithoutSecrets() };
    }

    /// <summary>Also ends its incidents, without a word: there is nobody left to tell.</summary>
    public async Task RemoveAsync(string id, CancellationToken cancel)
    {
        await store.DeleteAsync(KeyOf(id), cancel);
        await store.UpdateAsync<AlertState>(
            AlertState.Key,
            state => state is null ? null : state with { Open = state.Open.FindAll(open => open.SubscriptionId != id) },
            cancel
        );
    }

    private static string KeyOf(string id) => $"{Root}{id}.json";
}
