using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Forecasting;
using RainCast.Storage.Messages;

namespace RainCast.Cli.Hosting;

/// <summary>MassTransit on RabbitMQ, or in memory where no broker is set.</summary>
internal static class Bus
{
    /// <summary>
    /// Some five minutes in all, past a restart of the store. While the store works, a message that fails waits there instead.
    /// </summary>
    private static readonly TimeSpan[] RetryDelays =
    [
        .. new[] { 1, 2, 5, 10, 20, 40, 80, 160 }.Select(seconds => TimeSpan.FromSeconds(seconds)),
    ];

    public static void AddBus(
        this IServiceCollection services,
        string? broker,
        Action<IBusRegistrationConfigurator>? addConsumers = null
    ) =>
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            addConsumers?.Invoke(bus);
            bus.AddConfigureEndpointsCallback(
                (_, endpoint) =>
                {
                    endpoint.PublishFaults = false;
                    endpoint.UseMessageRetry(retry =>
                        retry.Intervals(RetryDelays).Ignore(typeof(BadInputException), typeof(InvalidDataException))
                    );
                    if (endpoint is not IRabbitMqReceiveEndpointConfigurator queue)
                        return;
                    queue.SetQuorumQueue();
                    QueueDeclarations.UseOn(queue);
                }
            );
            if (broker is null)
            {
                bus.AddSingleton<IMessenger, MemoryMessenger>();
                bus.UsingInMemory((context, transport) => transport.ConfigureEndpoints(context));
                return;
            }

            var address = new BrokerAddress(broker);
            bus.AddSingleton<IMessenger>(provider => new BrokerMessenger(address, provider.GetRequiredService<TimeProvider>()));
            bus.UsingRabbitMq(
                (context, transport) =>
                {
                    address.Configure(transport);
                    transport.SendTopology.ErrorQueueNameFormatter = new OneErrorQueue();
                    transport.SendTopology.DeadLetterQueueNameFormatter = new OneErrorQueue();
                    // Declared at the start, so that subscribers can bind before the first message.
                    transport.DeployPublishTopology = true;
                    transport.Publish<ForecastPublished>();
                    transport.Publish<ExtremeRainAlert>();
                    transport.Publish<ModelPromoted>();
                    transport.Publish<ModelRejected>();
                    transport.ConfigureEndpoints(context);
                }
            );
        });

    private sealed class OneErrorQueue : IErrorQueueNameFormatter, IDeadLetterQueueNameFormatter
    {
        public string FormatErrorQueueName(string queueName) => Queues.Errors;

        public string FormatDeadLetterQueueName(string queueName) => Queues.Errors;
    }
}
