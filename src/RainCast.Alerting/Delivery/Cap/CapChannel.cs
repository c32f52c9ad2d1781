using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Cap;

/// <summary>Writes an alert's CAP file, and adds it to its subscription's feed. It also keeps the feed's figures current.</summary>
internal sealed partial class CapChannel(IStore store, AlertHistory history, AlertStateStore states, ILogger<CapChannel> log)
    : IAlertChannel
{
    private const int MostRefreshesNamed = 40;

    public string Name => ChannelNames.Cap;

    public TimeSpan Deadline => TimeSpan.FromSeconds(20);

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) => CapMessage.IsNeededFor(alert);

    public async Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel) =>
        await TryPublishAsync(alert, cancel) ? Attempt.Delivered("written") : Attempt.Unreachable("the feed was changed meanwhile");

    public Attempt TimedOut() => Attempt.Unreachable("the store did not answer in time");

    /// <summary>Gives the stale feeds the newest figures of the warnings that stand.</summary>
    /// <returns>The subscriptions whose feeds are now fresh. The others are tried again by the next sweep.</returns>
    public async Task<List<string>> RefreshAsync(AlertState state, CancellationToken cancel)
    {
        ConcurrentBag<string> fresh = [];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancel };
        await Parallel.ForEachAsync(state.StaleFeeds, parallel, async (id, _) =>
        {
            using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            deadline.CancelAfter(Deadline);
            try
            {
                var isFresh = true;
                foreach (var current in state.RefreshedOf(id))
                    isFresh &= await TryPublishAsync(current, deadline.Token);
                if (isFresh)
                    fresh.Add(id);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                LogNotRefreshed(id, error.FirstLine());
            }
        });
        return [.. fresh];
    }

    /// <summary>A CAP message never changes, so newer figures are an update with an identifier of its own.</summary>
    private static ExtremeRainAlert AsUpdate(ExtremeRainAlert current, DateTimeOffset asOf) =>
        current with
        {
            Id = ContentHash.Id($"refresh/{current.Id}/{asOf.UtcTicks}"),
            IssuedAt = asOf,
            Replaces = [.. current.Replaces, ReferenceTo(current)],
        };

    private static AlertReference ReferenceTo(ExtremeRainAlert alert) =>
        new() { Id = alert.Id, IncidentId = alert.IncidentId, IssuedAt = alert.IssuedAt };

    /// <summary>Writes an alert, or its newer figures. Either takes the place of the incident's last refresh.</summary>
    /// <returns>False if another process changed the feed first.</returns>
    private async Task<bool> TryPublishAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var sender = await states.CapSenderAsync(cancel);
        var feedKey = CapFeed.KeyOf(alert.SubscriptionId, CapFeed.FeedName);
        var stored = await store.ReadAsync(feedKey, cancel);
        var entries = stored is null ? null : CapFeed.EntriesOf(stored.Content);
        if (stored is not null && entries is null)
            LogRebuilt(feedKey);
        entries ??= await EntriesFromHistoryAsync(alert.SubscriptionId, cancel);

        var message = alert.AsOf is { } asOf ? AsUpdate(alert, asOf) : alert;
        var ofIncident = entries.FindAll(entry => CapFeed.IncidentOf(entry) == alert.IncidentId);
        if (alert.AsOf is not null && ofIncident.Exists(entry => CapFeed.TimeOf(entry) >= message.IssuedAt))
            return true;
        var replaced = ofIncident.FindAll(entry => CapFeed.RefreshesOf(entry).Count > 0 && CapFeed.TimeOf(entry) <= message.IssuedAt);
        var refreshes = replaced.SelectMany(CapFeed.RefreshesOf).TakeLast(MostRefreshesNamed).ToList();
        var xml = CapFeed.Bytes(CapMessage.Of(message with { Replaces = [.. message.Replaces, .. refreshes] }, sender));
        await store.TryWriteAsync(CapFeed.KeyOf(alert.SubscriptionId, $"{message.Id}.xml"), xml, null, cancel);

        var own = alert.AsOf is null ? CapFeed.EntryOf(message) : CapFeed.EntryOf(message, [.. refreshes, ReferenceTo(message)]);
        var feed = CapFeed.Bytes(CapFeed.Of(alert.SubscriptionId, sender, entries.Except(replaced).Prepend(own)));
        if (!await store.TryWriteAsync(feedKey, feed, stored?.Version, cancel))
            return false;
        foreach (var entry in replaced)
            await store.DeleteAsync(CapFeed.KeyOf(alert.SubscriptionId, $"{CapFeed.RefreshesOf(entry)[^1].Id}.xml"), cancel);
        return true;
    }

    private async Task<List<XElement>> EntriesFromHistoryAsync(string subscriptionId, CancellationToken cancel)
    {
        var files = (await store.ListAsync(CapFeed.KeyOf(subscriptionId, ""), cancel)).Select(Path.GetFileName).ToHashSet();
        var alerts = files.Count > 1 ? await history.RecentAsync(subscriptionId, 2 * CapFeed.MostEntries, cancel) : [];
        return [.. alerts.Where(alert => files.Contains($"{alert.Id}.xml")).Select(CapFeed.EntryOf)];
    }

    [LoggerMessage(LogLevel.Warning, "The CAP feed of {SubscriptionId} lacks the newest figures, and will be tried again: {Cause}")]
    private partial void LogNotRefreshed(string subscriptionId, string cause);

    [LoggerMessage(LogLevel.Warning, "{Key} in the store is damaged, and is rebuilt from the history.")]
    private partial void LogRebuilt(string key);
}
