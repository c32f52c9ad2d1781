using System.Globalization;
using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Every alert that was issued, a blob each.</summary>
public sealed class AlertHistory(IStore store)
{
    private const string Root = "alerts/history/";
    private const string TimeFormat = "yyyyMMdd'T'HHmmssfff";

    /// <summary>No run reaches further than this, so an older alert no longer stands.</summary>
    private static readonly TimeSpan LongestWarning = TimeSpan.FromDays(17);

    /// <summary>The newest first.</summary>
    public async Task<List<ExtremeRainAlert>> RecentAsync(Func<string, bool> ofSubscription, int limit, CancellationToken cancel) =>
        await ReadNewestAsync((await store.ListAsync(Root, cancel)).Where(key => ofSubscription(key.Split('/')[2])), limit, cancel);

    /// <summary>The newest first.</summary>
    public async Task<List<ExtremeRainAlert>> RecentAsync(string subscriptionId, int limit, CancellationToken cancel) =>
        await ReadNewestAsync(await store.ListAsync($"{Root}{subscriptionId}/", cancel), limit, cancel);

    /// <summary>Whether anything is kept under this id. It is not given to another owner, who would inherit it.</summary>
    public async Task<bool> HasAnyAsync(string subscriptionId, CancellationToken cancel) =>
        (await store.ListAsync($"{Root}{subscriptionId}/", cancel)).Count > 0;

    /// <summary>Sorts by time, and within one moment by sequence.</summary>
    internal static string NameOf(ExtremeRainAlert alert) =>
        $"{alert.IssuedAt.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture)}-{alert.Sequence:000}-{alert.Id}.json";

    /// <summary>Null for a name that is not one of ours.</summary>
    internal static DateTimeOffset? TimeOf(string name) =>
        DateTimeOffset.TryParseExact(name.Split('-')[0], TimeFormat, null, DateTimeStyles.AssumeUniversal, out var time) ? time : null;

    internal Task<ExtremeRainAlert?> FindAsync(string subscriptionId, string name, CancellationToken cancel) =>
        store.ReadAsync<ExtremeRainAlert>($"{Root}{subscriptionId}/{name}", cancel);

    internal Task AddAsync(ExtremeRainAlert alert, CancellationToken cancel) =>
        store.TryWriteAsync($"{Root}{alert.SubscriptionId}/{NameOf(alert)}", Documents.Serialize(alert), null, cancel);

    internal async Task<List<ExtremeRainAlert>> LastOfOpenIncidentsAsync(DateTimeOffset now, CancellationToken cancel)
    {
        var keys = (await store.ListAsync(Root, cancel)).Where(key => now - TimeOf(Path.GetFileName(key)) < LongestWarning);
        var alerts = await ReadNewestAsync(keys, int.MaxValue, cancel);
        var replaced = alerts.SelectMany(alert => alert.Replaces).Select(earlier => earlier.Id).ToHashSet();
        return [.. alerts.DistinctBy(alert => alert.IncidentId).Where(alert => alert.IsOpen() && !replaced.Contains(alert.Id))];
    }

    // One damaged alert must not hide the others.
    private async Task<List<ExtremeRainAlert>> ReadNewestAsync(IEnumerable<string> keys, int limit, CancellationToken cancel)
    {
        async Task<ExtremeRainAlert?> ReadAsync(string key)
        {
            try
            {
                return await store.ReadAsync<ExtremeRainAlert>(key, cancel);
            }
            catch (InvalidDataException)
            {
                return null;
            }
        }

        List<ExtremeRainAlert> alerts = [];
        foreach (var batch in keys.OrderByDescending(Path.GetFileName, StringComparer.Ordinal).Take(limit).Chunk(16))
            alerts.AddRange((await Task.WhenAll(batch.Select(ReadAsync))).OfType<ExtremeRainAlert>());
        return alerts;
    }
}
