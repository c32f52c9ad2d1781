using System.Globalization;
using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Warnings.Incidents;

namespace RainCast.Alerting.Incidents;

/// <summary>Every alert that was issued, a blob each. Service notices are kept beside them, and are in none of the lists.</summary>
public sealed partial class AlertHistory(IStore store, ILogger<AlertHistory>? log = null)
{
    private const string Root = "alerts/history/";
    private const string NoticeRoot = "alerts/notices/";
    private const string TimeFormat = "yyyyMMdd'T'HHmmssfff";

    /// <summary>For up to this many subscriptions, a listing of each is less work than one of all.</summary>
    private const int MostListedApart = 4;

    /// <summary>No run reaches further than this, so an older alert no longer stands.</summary>
    private static readonly TimeSpan LongestWarning = TimeSpan.FromDays(17);

    private volatile Listing? kept;

    /// <summary>The newest first.</summary>
    public async Task<List<ExtremeRainAlert>> RecentAsync(Func<string, bool> ofSubscription, int limit, CancellationToken cancel) =>
        await ReadNewestAsync((await ListAllAsync(null, cancel)).Where(blob => ofSubscription(SubscriptionOf(blob))), limit, cancel);

    /// <summary>The newest first.</summary>
    /// <param name="edition">See <see cref="ListAllAsync"/>.</param>
    public async Task<List<ExtremeRainAlert>> RecentAsync(IReadOnlySet<string> ids, string? edition, int limit, CancellationToken cancel)
    {
        if (ids.Count > MostListedApart)
        {
            var all = await ListAllAsync(edition, cancel);
            return await ReadNewestAsync(all.Where(blob => ids.Contains(SubscriptionOf(blob))), limit, cancel);
        }

        var listings = await Task.WhenAll(ids.Select(id => store.BrowseAsync($"{Root}{id}/", cancel)));
        return await ReadNewestAsync(listings.SelectMany(blobs => blobs), limit, cancel);
    }

    /// <param name="edition">From <see cref="AlertStateStore.HistoryEditionAsync"/>. The listing is kept until that changes.</param>
    public async Task<IReadOnlyList<ListedBlob>> ListAllAsync(string? edition, CancellationToken cancel)
    {
        if (kept is { } known && known.Edition == edition)
            return known.Blobs;
        var blobs = await store.BrowseAsync(Root, cancel);
        if (edition is not null)
            kept = new Listing(edition, blobs);
        return blobs;
    }

    /// <summary>The newest first.</summary>
    public async Task<List<ExtremeRainAlert>> RecentAsync(string subscriptionId, int limit, CancellationToken cancel) =>
        await ReadNewestAsync(await store.BrowseAsync($"{Root}{subscriptionId}/", cancel), limit, cancel);

    /// <summary>Whether anything is kept under this id. It is not given to another owner, who would inherit it.</summary>
    public async Task<bool> HasAnyAsync(string subscriptionId, CancellationToken cancel) =>
        (await store.ListAsync($"{Root}{subscriptionId}/", cancel)).Count > 0;

    /// <summary>Sorts by time, and within one moment by sequence.</summary>
    internal static string NameOf(ExtremeRainAlert alert) => NameOf(alert.IssuedAt, alert.Sequence, alert.Id);

    internal static string NameOf(ServiceNotice notice) => NameOf(notice.IssuedAt, 0, notice.Id);

    /// <summary>Null for a name that is not one of ours.</summary>
    internal static DateTimeOffset? TimeOf(string name) =>
        DateTimeOffset.TryParseExact(name.Split('-')[0], TimeFormat, null, DateTimeStyles.AssumeUniversal, out var time) ? time : null;

    internal Task<ExtremeRainAlert?> FindAsync(string subscriptionId, string name, CancellationToken cancel) =>
        store.ReadAsync<ExtremeRainAlert>($"{Root}{subscriptionId}/{name}", cancel);

    internal Task AddAsync(ExtremeRainAlert alert, CancellationToken cancel) =>
        store.TryWriteAsync($"{Root}{alert.SubscriptionId}/{NameOf(alert)}", Documents.Serialize(alert), null, cancel);

    internal Task<ServiceNotice?> FindNoticeAsync(string subscriptionId, string name, CancellationToken cancel) =>
        store.ReadAsync<ServiceNotice>($"{NoticeRoot}{subscriptionId}/{name}", cancel);

    internal Task AddAsync(ServiceNotice notice, CancellationToken cancel) =>
        store.TryWriteAsync($"{NoticeRoot}{notice.SubscriptionId}/{NameOf(notice)}", Documents.Serialize(notice), null, cancel);

    internal async Task<List<ExtremeRainAlert>> LastOfOpenIncidentsAsync(DateTimeOffset now, CancellationToken cancel)
    {
        var blobs = (await ListAllAsync(null, cancel)).Where(blob => now - TimeOf(Path.GetFileName(blob.Key)) < LongestWarning);
        var alerts = await ReadNewestAsync(blobs, int.MaxValue, cancel);
        var replaced = alerts.SelectMany(alert => alert.Replaces).Select(earlier => earlier.Id).ToHashSet();
        return [.. alerts.DistinctBy(alert => alert.IncidentId).Where(alert => alert.IsOpen() && !replaced.Contains(alert.Id))];
    }

    private static string NameOf(DateTimeOffset issuedAt, int sequence, Guid id) =>
        $"{issuedAt.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture)}-{sequence:000}-{id}.json";

    private static string SubscriptionOf(ListedBlob blob) => blob.Key.Split('/')[2];

    // One damaged alert must not hide the others.
    private async Task<List<ExtremeRainAlert>> ReadNewestAsync(IEnumerable<ListedBlob> blobs, int limit, CancellationToken cancel)
    {
        async Task<ExtremeRainAlert?> ReadAsync(ListedBlob blob)
        {
            try
            {
                return await store.ReadListedAsync<ExtremeRainAlert>(blob, cancel);
            }
            catch (InvalidDataException error)
            {
                if (log is not null)
                    LogLeftOut(log, error.Message);
                return null;
            }
        }

        List<ExtremeRainAlert> alerts = [];
        foreach (var batch in blobs.OrderByDescending(blob => Path.GetFileName(blob.Key), StringComparer.Ordinal).Take(limit).Chunk(16))
            alerts.AddRange((await Task.WhenAll(batch.Select(ReadAsync))).OfType<ExtremeRainAlert>());
        return alerts;
    }

    [LoggerMessage(LogLevel.Error, "An alert is left out of the history: {Cause}")]
    private static partial void LogLeftOut(ILogger log, string cause);

    private sealed record Listing(string Edition, IReadOnlyList<ListedBlob> Blobs);
}
