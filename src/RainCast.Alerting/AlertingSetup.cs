using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;

namespace RainCast.Alerting;

public static class AlertingSetup
{
    public const string Queue = "raincast-alerting";

    public static IServiceCollection AddAlerting(this IServiceCollection services, AlertOptions options) =>
        services
            .AddSingleton(options)
            .AddSingleton<SubscriptionStore>()
            .AddSingleton<AlertHistory>()
            .AddSingleton<AlertService>()
            .AddSingleton<AlertDispatcher>()
            .AddSingleton<CapFeed>()
            .AddSingleton<DeliveryLog>()
            .AddSingleton<WebhookSender>();

    /// <summary>The alerting half of the forecast worker.</summary>
    public static void AddAlertWorker(this IBusRegistrationConfigurator bus)
    {
        bus.AddConsumer<ForecastPublishedConsumer>()
            .Endpoint(endpoint =>
            {
                endpoint.Name = Queue;
                endpoint.PrefetchCount = endpoint.ConcurrentMessageLimit = 1;
                // No alert has this key. The binding only declares the exchange, so that subscribers can bind before the first alert.
                endpoint.AddConfigureEndpointCallback(queue =>
                    (queue as IRabbitMqReceiveEndpointConfigurator)?.Bind(AlertDispatcher.Exchange, topic =>
                        (topic.ExchangeType, topic.RoutingKey) = ("topic", "none")
                    )
                );
            });
        bus.AddHostedService<AlertSweeper>();
        bus.AddHostedService<WebhookService>();
    }
}
