using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Alerting.Delivery;

/// <summary>Puts alerts in the history and queues them on their channels. It sends nothing, and doing it again does no harm.</summary>
internal sealed partial class AlertDispatcher(
    AlertHistory history,
    DeliveryLog deliveries,
    SubscriptionStore subscriptions,
    IEnumerable<IAlertChannel> channels,
    ILogger<AlertDispatcher> log
)
{
    /// <returns>The ids of those that are queued. One subscription's fault leaves only its own alerts out.</returns>
    public async Task<HashSet<Guid>> HandOnAsync(AlertState state, CancellationToken cancel)
    {
        ConcurrentBag<Guid> queued = [];
        var alerts = state.Outbox.ToLookup(alert => alert.SubscriptionId);
        var notices = state.Notices.ToLookup(notice => notice.SubscriptionId);
        var ids = alerts.Select(same => same.Key).Union(notices.Select(same => same.Key));
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancel };
        await Parallel.ForEachAsync(ids, parallel, async (id, token) =>
        {
            try
            {
                await QueueAsync(id, alerts[id], notices[id], state.Installation, token);
                foreach (var message in alerts[id].Select(alert => alert.Id).Concat(notices[id].Select(notice => notice.Id)))
                    queued.Add(message);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                LogFailed(id, error.FirstLine());
            }
        });
        return [.. queued];
    }

    private async Task QueueAsync(
        string subscriptionId,
        IEnumerable<ExtremeRainAlert> alerts,
        IEnumerable<ServiceNotice> notices,
        Installation installation,
        CancellationToken cancel
    )
    {
        var subscription = await FindAsync(subscriptionId, cancel);
        HashSet<Lane> lanes = [];
        async Task QueueOnAsync(IEnumerable<IAlertChannel> carrying, string name)
        {
            foreach (var lane in carrying.Select(channel => new Lane(subscriptionId, channel.Name)))
            {
                await deliveries.QueueAsync(new DeliveryId(lane, name), cancel);
                lanes.Add(lane);
            }
        }

        foreach (var alert in alerts)
        {
            await history.AddAsync(alert, cancel);
            await QueueOnAsync(channels.Where(channel => channel.Carries(alert, subscription, installation)), AlertHistory.NameOf(alert));
            LogIssued(alert.Id, subscriptionId, alert.Headline);
        }

        foreach (var notice in notices)
        {
            await history.AddAsync(notice, cancel);
            await QueueOnAsync(channels.Where(channel => channel.CarriesNotices(subscription, installation)), AlertHistory.NameOf(notice));
        }

        foreach (var lane in lanes)
            deliveries.Announce(lane);
    }

    private async Task<Subscription?> FindAsync(string id, CancellationToken cancel)
    {
        try
        {
            return await subscriptions.FindEvenIfRemovedAsync(id, cancel) ?? new Subscription { Id = id };
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "Alert {AlertId} for {SubscriptionId}: {Headline}")]
    private partial void LogIssued(Guid alertId, string subscriptionId, string headline);

    [LoggerMessage(LogLevel.Error, "The alerts of {SubscriptionId} could not be queued, and will be tried again: {Cause}")]
    private partial void LogFailed(string subscriptionId, string cause);
}
