using RainCast.Contracts;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Every alert that was issued, and those that stand.</summary>
public sealed class AlertHistory(IStore store)
{
    private const string Root = "alerts/history/";

    /// <summary>Sorts by time, and within one moment by sequence.</summary>
    internal static string NameOf(ExtremeRainAlert alert) =>
        $"{alert.IssuedAt.UtcDateTime:yyyyMMdd'T'HHmmssfff}-{alert.Sequence:000}-{alert.Id}.json";

    public async Task<List<ExtremeRainAlert>> OpenAsync(CancellationToken cancel) =>
        (await store.ReadAsync<AlertState>(AlertState.Key, cancel))?.Open ?? [];

    /// <summary>Whether this run or a newer one is taken into account, and every alert has been sent.</summary>
    public async Task<bool> IsDoneWithAsync(RunSummary run, CancellationToken cancel) =>
        await store.ReadAsync<AlertState>(AlertState.Key, cancel) is { Outbox: [] } state && !state.IsNews(run);

    /// <summary>The newest first.</summary>
    public async Task<List<ExtremeRainAlert>> RecentAsync(Func<string, bool> ofSubscription, int limit, CancellationToken cancel) =>
        await store.ReadAllAsync<ExtremeRainAlert>(
            (await store.ListAsync(Root, cancel))
                .Where(key => ofSubscription(key.Split('/')[2]))
                .OrderByDescending(Path.GetFileName, StringComparer.Ordinal)
                .Take(limit),
            cancel
        );

    public async Task<IEnumerable<string>> SubscriptionIdsAsync(CancellationToken cancel) =>
        (await store.ListAsync(Root, cancel)).Select(key => key.Split('/')[2]).Distinct();

    internal Task<ExtremeRainAlert?> FindAsync(string subscriptionId, string name, CancellationToken cancel) =>
        store.ReadAsync<ExtremeRainAlert>($"{Root}{subscriptionId}/{name}", cancel);

    internal Task AddAsync(ExtremeRainAlert alert, CancellationToken cancel) =>
        store.TryWriteAsync($"{Root}{alert.SubscriptionId}/{NameOf(alert)}", Documents.Serialize(alert), null, cancel);

    /// <summary>Whether anything is kept under this id. It is not given to another owner, who would inherit it.</summary>
    public async Task<bool> HasAnyAsync(string subscriptionId, CancellationToken cancel) =>
        (await store.ListAsync($"{Root}{subscriptionId}/", cancel)).Count > 0;
}
