using System.Net.Mime;
using RabbitMQ.Client;
using RainCast.Forecasting;
using RainCast.Storage;

namespace RainCast.Cli.Hosting;

/// <summary>The worker's queues, for commands that use them without a bus.</summary>
internal sealed class BrokerQueues(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public static async Task<BrokerQueues> OpenAsync(string broker, CancellationToken cancel)
    {
        var connection = await new BrokerAddress(broker).ConnectAsync(cancel);
        return new BrokerQueues(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true), cancel));
    }

    /// <summary>Declares the queue as the worker does, so that a message sent before its first start waits for it.</summary>
    public async Task PublishAsync<T>(WorkQueue queue, T message, CancellationToken cancel)
    {
        var exchange = $"{typeof(T).Namespace}:{typeof(T).Name}";
        await DeclareAsync(queue.Name, cancel);
        await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        await channel.ExchangeBindAsync(queue.Name, exchange, "", cancellationToken: cancel);
        var properties = new BasicProperties { Persistent = true, ContentType = MediaTypeNames.Application.Json };
        await channel.BasicPublishAsync(exchange, "", mandatory: true, properties, Documents.Serialize(message), cancel);
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private async Task<uint> DeclareAsync(string queue, CancellationToken cancel)
    {
        await channel.ExchangeDeclareAsync(queue, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        var declared = await channel.QueueDeclareAsync(queue, true, false, false, new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }, cancellationToken: cancel);
        await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancel);
        return declared.MessageCount;
    }
}
