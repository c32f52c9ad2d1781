using MassTransit;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts;

namespace RainCast.Alerting.Delivery;

/// <summary>Hands alerts to the history and to every channel. Doing so again changes nothing but a repeated message.</summary>
public sealed partial class AlertDispatcher(
    AlertHistory history,
    CapFeed cap,
    DeliveryLog deliveries,
    SubscriptionStore subscriptions,
    IBus bus,
    ILogger<AlertDispatcher> log
)
{
    /// <summary>The topic exchange that subscribers bind to, with keys of the form <c>SUBSCRIPTION.STATUS.LEVEL</c>.</summary>
    public const string Exchange = "raincast.alerts";

    internal Task SendAsync(IEnumerable<ExtremeRainAlert> alerts, CancellationToken cancel) =>
        Parallel.ForEachAsync(
            alerts.GroupBy(alert => alert.SubscriptionId),
            new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancel },
            async (inOrder, token) =>
            {
                var hasWebhook = (await subscriptions.FindAsync(inOrder.Key, token))?.Webhook is not null;
                // The store's channels first, so that they do not wait for a broker that is down.
                foreach (var alert in inOrder)
                {
                    await history.AddAsync(alert, token);
                    await cap.AddAsync(alert, token);
                    if (hasWebhook)
                        await deliveries.QueueAsync(alert, token);
                }

                // A MassTransit consumer gets every alert from the message's own exchange. The topic exchange lets a subscriber choose.
                var topic = await bus.GetSendEndpoint(new Uri($"exchange:{Exchange}?type=topic"));
                foreach (var alert in inOrder)
                {
                    var address = Pipe.Execute<SendContext>(context =>
                    {
                        context.MessageId = alert.Id;
                        context.TrySetRoutingKey($"{alert.SubscriptionId}.{alert.Status.Name()}.{alert.Level.Name()}");
                    });

                    await bus.Publish(alert, address, token);
                    await topic.Send(alert, address, token);
                    LogSent(alert.Id, alert.SubscriptionId, alert.Headline);
                }
            }
        );

    [LoggerMessage(LogLevel.Information, "Alert {AlertId} for {SubscriptionId}: {Headline}")]
    private partial void LogSent(Guid alertId, string subscriptionId, string headline);
}
