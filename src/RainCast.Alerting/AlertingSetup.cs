using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Broker;
using RainCast.Alerting.Delivery.Cap;
using RainCast.Alerting.Delivery.Email;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Runs;
using RainCast.Alerting.Subscriptions;
using RainCast.Storage;

namespace RainCast.Alerting;

public static class AlertingSetup
{
    public const string Queue = "raincast-alerting";

    /// <summary>It needs a store, a clock and logging, and no bus.</summary>
    public static IServiceCollection AddAlerting(this IServiceCollection services, AlertOptions options, AlertHost host) =>
        services
            .AddSingleton(options)
            .AddSingleton(host)
            .AddSingleton<DueEvaluations>()
            .AddSingleton<RecentRuns>()
            .AddSingleton<TimelineLoader>()
            .AddSingleton<BlindnessNotices>()
            .AddSingleton<SubscriptionStore>()
            .AddSingleton<SubscriptionDesk>()
            .AddSingleton<WebhookDesk>()
            .AddSingleton<MissedAlerts>()
            .AddSingleton<AlertHistory>()
            .AddSingleton<AlertStateStore>()
            .AddSingleton<Evaluator>()
            .AddSingleton<AlertService>()
            .AddSingleton<AlertDispatcher>()
            .AddSingleton<DeliveryLog>()
            .AddSingleton<Backlog>()
            .AddSingleton<Courier>()
            .AddSingleton<BrokerLink>()
            .AddSingleton<CapChannel>()
            .AddSingleton<IAlertChannel>(provider => provider.GetRequiredService<CapChannel>())
            .AddSingleton<IAlertChannel>(provider => ActivatorUtilities.CreateInstance<BrokerChannel>(provider, ChannelNames.Topic))
            .AddSingleton<IAlertChannel>(provider => ActivatorUtilities.CreateInstance<BrokerChannel>(provider, ChannelNames.Fanout))
            .AddSingleton<IAlertChannel, WebhookChannel>()
            .AddSingleton<IAlertChannel, EmailChannel>()
            .AddSingleton<SmtpPool>()
            .AddSingleton<EmailPolicyStore>()
            .AddSingleton(provider => new AlertDesk(
                provider.GetRequiredService<AlertService>(),
                provider.GetRequiredService<DueEvaluations>(),
                provider.GetRequiredService<DeliveryLog>(),
                provider.GetRequiredService<Courier>()
            ));

    /// <summary>The alerting half of the forecast worker.</summary>
    public static void AddAlertWorker(this IBusRegistrationConfigurator bus)
    {
        bus.AddConsumer<ForecastPublishedConsumer>()
            .Endpoint(endpoint =>
            {
                endpoint.Name = Queue;
                endpoint.PrefetchCount = endpoint.ConcurrentMessageLimit = 1;
                // No message has this key. The bindings only declare the exchanges, so that subscribers can bind before the first alert.
                foreach (var exchange in new[] { BrokerChannel.TopicExchange, BrokerChannel.NoticeExchange })
                {
                    endpoint.AddConfigureEndpointCallback(queue =>
                        (queue as IRabbitMqReceiveEndpointConfigurator)?.Bind(exchange, topic =>
                            (topic.ExchangeType, topic.RoutingKey) = ("topic", "none")
                        )
                    );
                }
            });
        bus.AddHostedService<AlertSweeper>();
        bus.AddHostedService<DeliveryService>();
        bus.AddHostedService<EmailPolicyRecorder>();
    }
}
