using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment.Drill;

/// <summary>One run's way from its announcement to each subscriber.</summary>
/// <param name="calm">The alerts that the same run made where nothing went wrong.</param>
internal sealed class DrillCycle(DrillSite site, string runId, string[] fileNames, List<ExtremeRainAlert> calm)
{
    private const int PatienceSeconds = 180;

    private readonly Dictionary<string, ExtremeRainAlert> issued = [];
    private readonly List<Received> messages = [];
    private DateTime storeUpSince;

    public Manifest? Manifest { get; private set; }

    /// <summary>The longest that the healthy subscriber waited on a channel that was up, from the product or the store's return.</summary>
    public TimeSpan LongestWait { get; private set; }

    /// <summary>All that the subscribers' queues gave, repeats among them.</summary>
    public IReadOnlyList<Received> Messages => messages;

    public async Task AnnounceAsync() =>
        (await Scratch.Cli(["announce", .. fileNames.Select(name => $"{site.FilesUrl}/{name}"), "--broker", site.Broker])).Succeeded();

    public void NoteStoreIsUp() => storeUpSince = DateTime.UtcNow;

    /// <summary>Waits for the healthy subscriber's webhook and CAP file, which need no broker.</summary>
    public async Task ReachesTownWithoutBrokerAsync()
    {
        var alert = await IssuedAsync(DrillSite.Town);
        await Until(async () => HasWebhook(alert) && await site.HasCapFileAsync(alert));
        NoteArrival();
    }

    public async Task ReachesTownAsync()
    {
        await ReachesTownWithoutBrokerAsync();
        await ReachesQueueAsync(DrillSite.Town);
        NoteArrival();
    }

    /// <summary>Once the fault is over, nothing may be missing for anyone, and no work may be left.</summary>
    public async Task EndsAsync()
    {
        foreach (var id in new[] { DrillSite.Town, DrillSite.Away })
        {
            var alert = await IssuedAsync(id);
            await Until(async () => HasWebhook(alert) && await site.HasCapFileAsync(alert));
            await ReachesQueueAsync(id);
        }

        await Until(async () =>
            await new ProductStore(site.Store).IsAnnouncedAsync(Manifest.Run, default)
            && await site.Store.HasAlertedAsync(Manifest.Run)
            && (await site.Store.ListAsync("waiting/", default)).Count == 0
            && !(await site.Store.ListAsync("work/", default)).Any(key => key.EndsWith("job.json", StringComparison.Ordinal))
        );
    }

    private bool HasWebhook(ExtremeRainAlert alert) => site.Receivers[alert.SubscriptionId].Taken.Contains(alert.Id);

    private void NoteArrival()
    {
        var wait = DateTime.UtcNow - (Manifest.PublishedAt > storeUpSince ? Manifest.PublishedAt : storeUpSince);
        LongestWait = wait > LongestWait ? wait : LongestWait;
    }

    private async Task ReachesQueueAsync(string subscriptionId)
    {
        var id = (await IssuedAsync(subscriptionId)).Id.ToString();
        await Until(async () =>
        {
            if (!messages.Exists(message => message.Properties.MessageId == id))
                messages.AddRange(await site.Client.DrainAsync(site.Queues[subscriptionId]));
            return messages.Exists(message => message.Properties.MessageId == id);
        });
    }

    private async Task<ExtremeRainAlert> IssuedAsync(string subscriptionId)
    {
        if (issued.TryGetValue(subscriptionId, out var known))
            return known;
        await Until(async () =>
        {
            var newest = await new AlertHistory(site.Store).RecentAsync(subscriptionId, 1, default);
            return newest is [var alert] && alert.Run.RunId == runId && issued.TryAdd(subscriptionId, alert);
        });
        Manifest ??= Assert.Single(await new ProductStore(site.Store).ManifestsAsync(runId, default));
        var expected = calm.Single(alert => alert.SubscriptionId == subscriptionId);
        Assert.Equal((expected.Status, expected.Headline), (issued[subscriptionId].Status, issued[subscriptionId].Headline));
        return issued[subscriptionId];
    }

    private Task Until(Func<Task<bool>> holds) => Scratch.Until(holds, () => $"{runId}:\n{site.Log()}", PatienceSeconds);
}
