using System.Xml.Linq;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Cap;

/// <summary>Writes an alert's CAP file, and adds it to its subscription's feed.</summary>
internal sealed partial class CapChannel(IStore store, AlertHistory history, AlertStateStore states, ILogger<CapChannel> log)
    : IAlertChannel
{
    public string Name => ChannelNames.Cap;

    public TimeSpan Deadline => TimeSpan.FromSeconds(20);

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) => CapMessage.IsNeededFor(alert);

    public async Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var sender = await states.CapSenderAsync(cancel);
        var feedKey = CapFeed.KeyOf(alert.SubscriptionId, CapFeed.FeedName);
        var message = CapFeed.Bytes(CapMessage.Of(alert, sender));
        await store.TryWriteAsync(CapFeed.KeyOf(alert.SubscriptionId, $"{alert.Id}.xml"), message, null, cancel);

        var stored = await store.ReadAsync(feedKey, cancel);
        var earlier = stored is null ? null : CapFeed.EntriesOf(stored.Content);
        if (stored is not null && earlier is null)
            LogRebuilt(feedKey);
        earlier ??= await EntriesFromHistoryAsync(alert.SubscriptionId, cancel);
        var feed = CapFeed.Bytes(CapFeed.Of(alert.SubscriptionId, sender, earlier.Prepend(CapFeed.EntryOf(alert))));
        return await store.TryWriteAsync(feedKey, feed, stored?.Version, cancel)
            ? Attempt.Delivered("written")
            : Attempt.Unreachable($"{feedKey} was changed meanwhile");
    }

    public Attempt TimedOut() => Attempt.Unreachable("the store did not answer in time");

    private async Task<List<XElement>> EntriesFromHistoryAsync(string subscriptionId, CancellationToken cancel)
    {
        var files = (await store.ListAsync(CapFeed.KeyOf(subscriptionId, ""), cancel)).Select(Path.GetFileName).ToHashSet();
        var alerts = files.Count > 1 ? await history.RecentAsync(subscriptionId, 2 * CapFeed.MostEntries, cancel) : [];
        return [.. alerts.Where(alert => files.Contains($"{alert.Id}.xml")).Select(CapFeed.EntryOf)];
    }

    [LoggerMessage(LogLevel.Warning, "{Key} in the store is damaged, and is rebuilt from the history.")]
    private partial void LogRebuilt(string key);
}
