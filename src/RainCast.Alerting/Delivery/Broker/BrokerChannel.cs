using System.Text.Json;
using RabbitMQ.Client;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Broker;

/// <summary>
/// Publishes alerts to one of the two exchanges, in MassTransit's envelope. A full queue on one does not repeat the other's.
/// </summary>
internal sealed class BrokerChannel(string name, BrokerLink link, AlertHost host, TimeProvider clock) : IAlertChannel
{
    /// <summary>Subscribers bind to it with keys of the form <c>SUBSCRIPTION.STATUS.LEVEL</c>.</summary>
    public const string TopicExchange = "raincast.alerts";

    public const string FanoutExchange = "RainCast.Contracts:ExtremeRainAlert";

    public string Name => name;

    public TimeSpan Deadline => BrokerLink.Deadline;

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) => installation.UsesBroker;

    // A command without a broker leaves the messages to the worker. A worker without one has nobody to leave them to.
    public async Task<bool> IsReadyAsync(CancellationToken cancel) =>
        host.Connect is null ? host.Role == ProcessRole.Worker : await link.IsReadyAsync(cancel);

    public async Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        if (host.Connect is null)
            return Attempt.Dropped("the worker has no broker");
        var exchange = name == ChannelNames.Topic ? TopicExchange : FanoutExchange;
        var envelope = new
        {
            messageId = alert.Id,
            conversationId = alert.IncidentId,
            messageType = new[] { $"urn:message:{FanoutExchange}" },
            message = alert,
            sentTime = clock.GetUtcNow().UtcDateTime,
            headers = new { },
        };
        var properties = new BasicProperties
        {
            Persistent = true,
            MessageId = alert.Id.ToString(),
            ContentType = "application/vnd.masstransit+json",
        };
        var key = $"{alert.SubscriptionId}.{alert.Status.Name()}.{alert.Level.Name()}";
        return await link.PublishAsync(exchange, key, properties, JsonSerializer.SerializeToUtf8Bytes(envelope, Documents.Compact), cancel);
    }

    public Attempt TimedOut() => Attempt.Unreachable("the broker did not confirm in time");
}
