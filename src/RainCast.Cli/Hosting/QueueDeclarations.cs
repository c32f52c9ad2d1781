using MassTransit;
using MassTransit.RabbitMqTransport;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Forecasting;

namespace RainCast.Cli.Hosting;

/// <summary>
/// A new queue dead-letters to the error queue. One that exists is taken as it is, since a queue's arguments cannot change, and
/// declaring it with others fails.
/// </summary>
internal static class QueueDeclarations
{
    /// <summary>RabbitMQ 4's default, stated so that version 3 does the same.</summary>
    private const int DeliveryLimit = 20;

    public static async Task EnsureAsync(IConnection connection, string queue, CancellationToken cancel)
    {
        Dictionary<string, object?> arguments = new() { ["x-queue-type"] = "quorum" };
        if (queue != Queues.Errors)
        {
            await EnsureAsync(connection, Queues.Errors, cancel);
            arguments["x-dead-letter-exchange"] = Queues.Errors;
            arguments["x-delivery-limit"] = DeliveryLimit;
        }

        var isNew = await FindAsync(connection, queue, cancel) is null;
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancel);
        await channel.ExchangeDeclareAsync(queue, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        if (isNew)
            await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, false, arguments, cancellationToken: cancel);
        await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancel);
    }

    /// <summary>Null for a queue that does not exist yet.</summary>
    public static async Task<QueueDeclareOk?> FindAsync(IConnection connection, string queue, CancellationToken cancel)
    {
        // On a channel of its own, since asking after an absent queue closes the channel.
        await using var probe = await connection.CreateChannelAsync(cancellationToken: cancel);
        try
        {
            return await probe.QueueDeclarePassiveAsync(queue, cancel);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return null;
        }
    }

    /// <summary>Makes the bus declare this endpoint's queue in the same way, each time that it connects.</summary>
    public static void UseOn(IRabbitMqReceiveEndpointConfigurator endpoint) =>
        endpoint.ConfigureChannel(channel => channel.UseFilter(new DeclaringFilter()));

    private sealed class DeclaringFilter : IFilter<ChannelContext>
    {
        public Task Send(ChannelContext context, IPipe<ChannelContext> next) => next.Send(new DeclaringChannel(context));

        public void Probe(ProbeContext context) => context.CreateFilterScope("queueDeclarations");
    }

    private sealed class DeclaringChannel(ChannelContext inner) : ScopeChannelContext(inner, inner.CancellationToken), ChannelContext
    {
        async Task<QueueDeclareOk> ChannelContext.QueueDeclare(
            string queue,
            bool durable,
            bool exclusive,
            bool autoDelete,
            IDictionary<string, object?> arguments,
            CancellationToken cancellationToken
        )
        {
            await EnsureAsync(((ChannelContext)this).ConnectionContext.Connection, queue, cancellationToken);
            return await Channel.QueueDeclarePassiveAsync(queue, cancellationToken);
        }
    }
}
