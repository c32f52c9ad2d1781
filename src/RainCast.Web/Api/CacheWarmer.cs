using Microsoft.Extensions.Logging;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Storage;
using RainCast.Storage.Backends;

namespace RainCast.Web.Api;

/// <summary>
/// Reads ahead what the API answers from, so that no request has to read a blob for each item. It does so at the start, and when
/// the alerts' state has changed and come to rest, which every run, reading and subscription brings about.
/// </summary>
internal sealed class CacheWarmer(
    IStore store,
    AlertStateStore states,
    SubscriptionStore subscriptions,
    AlertHistory history,
    DeliveryLog deliveries,
    ProductStore products,
    LeadingSource leading,
    TimelineLoader timelines,
    TimeProvider clock,
    ILogger<CacheWarmer> log
) : RepeatingService(TimeSpan.FromSeconds(3), "Reading ahead for the API", clock, log)
{
    private const int MostBlobs = 5000;

    /// <summary>Of each kind, so that together they stay within what the store remembers.</summary>
    private const int MostBytes = 12 << 20;

    /// <summary>A request can afford to read a log as short as this by itself.</summary>
    private const int ShortLog = 12;

    private string? seenVersion;
    private string? warmedVersion;

    /// <summary>The first round has ended, whether or not all of it could be read. A folder needs none.</summary>
    public bool IsWarm { get; private set; } = store is FolderStore;

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        var isAtRest = seenVersion == states.LastSeenVersion;
        seenVersion = states.LastSeenVersion;
        if (store is FolderStore || (IsWarm && (!isAtRest || seenVersion == warmedVersion)))
            return;

        await GuardedAsync(() => ReadHistoryAsync(cancel), cancel);
        await GuardedAsync(() => subscriptions.ListAsync(cancel), cancel);
        await GuardedAsync(() => ReadRunsAsync(cancel), cancel);
        await GuardedAsync(() => ReadDeliveriesAsync(cancel), cancel);
        IsWarm = true;
    }

    private async Task ReadHistoryAsync(CancellationToken cancel)
    {
        // Also if this fails, so that a fault is not asked about every few seconds.
        warmedVersion = seenVersion;
        var edition = await states.HistoryEditionAsync(cancel);
        warmedVersion = states.LastSeenVersion;
        await ReadNewestAsync(await history.ListAllAsync(edition, cancel), cancel);
    }

    private async Task ReadDeliveriesAsync(CancellationToken cancel)
    {
        var longLogs = (await deliveries.BrowseAsync(cancel)).Where(logged => logged.Count() > ShortLog);
        await ReadNewestAsync(longLogs.SelectMany(logged => logged), cancel);
    }

    private async Task ReadRunsAsync(CancellationToken cancel)
    {
        await products.NewestAsync(null, ForecastRoutes.MostRuns, cancel);
        if (await leading.LatestAsync(cancel) is not { } latest)
            return;
        var manifest = await products.ReadableAsync(latest, cancel);
        await timelines.OfRunAsync(manifest, FallenRoutes.LookBackHours, manifest.Run.RunTime.UtcDateTime, cancel);
    }

    // Their names begin with the alert's time.
    private async Task ReadNewestAsync(IEnumerable<ListedBlob> blobs, CancellationToken cancel)
    {
        var bytes = 0;
        foreach (var batch in blobs.OrderByDescending(blob => Path.GetFileName(blob.Key), StringComparer.Ordinal).Take(MostBlobs).Chunk(16))
        {
            var read = await Task.WhenAll(batch.Select(blob => store.ReadListedAsync(blob, cancel)));
            bytes += read.Sum(blob => blob?.Content.Length ?? 0);
            if (bytes > MostBytes)
                return;
        }
    }
}
