using System.Text.Json;
using RabbitMQ.Client;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Storage.Messages;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Broker;

/// <summary>
/// Publishes alerts to one of the two exchanges, in MassTransit's envelope. A full queue on one does not repeat the other's.
/// </summary>
internal sealed class BrokerChannel(string name, BrokerLink link, AlertHost host, TimeProvider clock) : IAlertChannel
{
    /// <summary>Subscribers bind to it with keys of the form <c>SUBSCRIPTION.STATUS.LEVEL</c>.</summary>
    public const string TopicExchange = "raincast.alerts";

    public const string FanoutExchange = "RainCast.Contracts:ExtremeRainAlert";

    /// <summary>Only a program that binds to this gets notices. Its keys are <c>SUBSCRIPTION.KIND</c>.</summary>
    public const string NoticeExchange = "raincast.notices";

    public string Name => name;

    public TimeSpan Deadline => BrokerLink.Deadline;

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) => installation.UsesBroker;

    public bool CarriesNotices(Subscription? subscription, Installation installation) =>
        installation.UsesBroker && name == ChannelNames.Topic;

    // A command without a broker leaves the messages to the worker. A worker without one has nobody to leave them to.
    public async Task<bool> IsReadyAsync(CancellationToken cancel) =>
        host.Connect is null ? host.Role == ProcessRole.Worker : await link.IsReadyAsync(cancel);

    public Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var exchange = name == ChannelNames.Topic ? TopicExchange : FanoutExchange;
        var key = $"{alert.SubscriptionId}.{alert.Status.Name()}.{alert.Level.Name()}";
        return PublishAsync(alert, alert.Id, alert.IncidentId, exchange, key, cancel);
    }

    public Task<Attempt> SendAsync(ServiceNotice notice, CancellationToken cancel) =>
        PublishAsync(notice, notice.Id, notice.Id, NoticeExchange, $"{notice.SubscriptionId}.{notice.Kind}", cancel);

    public Attempt TimedOut() => Attempt.Unreachable("the broker did not confirm in time");

    private async Task<Attempt> PublishAsync<T>(T message, Guid id, Guid thread, string exchange, string key, CancellationToken cancel)
    {
        if (host.Connect is null)
            return Attempt.Dropped("the worker has no broker");
        var envelope = new
        {
            messageId = id,
            conversationId = thread,
            messageType = new[] { $"urn:message:{Envelope.ExchangeOf<T>()}" },
            message,
            sentTime = clock.GetUtcNow().UtcDateTime,
            headers = new { },
        };
        var properties = new BasicProperties { Persistent = true, MessageId = id.ToString(), ContentType = Envelope.ContentType };
        return await link.PublishAsync(exchange, key, properties, JsonSerializer.SerializeToUtf8Bytes(envelope, Documents.Compact), cancel);
    }
}
