using System.Net.Mime;
using System.Runtime.CompilerServices;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Forecasting;
using RainCast.Storage;

namespace RainCast.Cli.Hosting;

internal sealed record FailedMessage(string Queue, string Cause, BasicGetResult Delivery);

/// <summary>The worker's queues, for commands that use them without a bus.</summary>
internal sealed class BrokerQueues(IConnection connection, IChannel channel) : IAsyncDisposable
{
    private const int MostAtOnce = 10_000;

    private readonly HashSet<ulong> settled = [];

    public static async Task<BrokerQueues> OpenAsync(string broker, CancellationToken cancel)
    {
        var connection = await new BrokerAddress(broker).ConnectAsync(cancel);
        return new BrokerQueues(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true), cancel));
    }

    /// <summary>Declares the queue as the worker does, so that a message sent before its first start waits for it.</summary>
    public async Task PublishAsync<T>(QueueAddress queue, T message, CancellationToken cancel)
    {
        var exchange = $"{typeof(T).Namespace}:{typeof(T).Name}";
        await DeclareAsync(queue.Name, cancel);
        await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        await channel.ExchangeBindAsync(queue.Name, exchange, "", cancellationToken: cancel);
        var properties = new BasicProperties { Persistent = true, ContentType = MediaTypeNames.Application.Json };
        await channel.BasicPublishAsync(exchange, "", mandatory: true, properties, Documents.Serialize(message), cancel);
    }

    public static async Task<long> CountFailedAsync(string? broker, CancellationToken cancel)
    {
        if (broker is null)
            return 0;
        await using var queues = await OpenAsync(broker, cancel);
        return (await queues.CountAsync(Queues.Errors, cancel))?.Messages ?? 0;
    }

    /// <summary>Null for a queue that does not exist yet.</summary>
    public async Task<(uint Messages, uint Consumers)?> CountAsync(string queue, CancellationToken cancel)
    {
        // On a channel of its own, since asking after an absent queue closes the channel.
        await using var probe = await connection.CreateChannelAsync(cancellationToken: cancel);
        try
        {
            var state = await probe.QueueDeclarePassiveAsync(queue, cancel);
            return (state.MessageCount, state.ConsumerCount);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return null;
        }
    }

    /// <summary>
    /// The messages now in the error queue. One that is not settled stays there, and one that fails again is not taken twice.
    /// </summary>
    public async IAsyncEnumerable<FailedMessage> FailedAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        List<BasicGetResult> taken = [];
        var exists = await CountAsync(Queues.Errors, cancel) is not null;
        while (exists && taken.Count < MostAtOnce && await channel.BasicGetAsync(Queues.Errors, autoAck: false, cancel) is { } next)
            taken.Add(next);
        foreach (var delivery in taken)
        {
            string? Header(string name) =>
                delivery.BasicProperties.Headers?.TryGetValue(name, out var value) == true && value is byte[] bytes
                    ? Encoding.UTF8.GetString(bytes)
                    : null;
            var failed = new FailedMessage(
                Header("MT-Fault-InputAddress")?.Split('?')[0].Split('/')[^1] ?? Queues.Runs.Name,
                Header("MT-Fault-Message") ?? "No consumer takes it.",
                delivery
            );
            yield return failed;
            // From RabbitMQ 4 a quorum queue drops a message that is put back 20 times, so a fresh copy takes its place.
            if (!settled.Contains(delivery.DeliveryTag))
                await MoveAsync(failed, Queues.Errors, cancel);
        }
    }

    /// <summary>Takes a message off the error queue, and may send it back to the queue that it failed in.</summary>
    public async Task SettleAsync(FailedMessage failed, bool sendBack, CancellationToken cancel)
    {
        settled.Add(failed.Delivery.DeliveryTag);
        if (sendBack)
            await MoveAsync(failed, failed.Queue, cancel);
        else
            await channel.BasicAckAsync(failed.Delivery.DeliveryTag, multiple: false, cancel);
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    // The copy is confirmed before the original is let go.
    private async Task MoveAsync(FailedMessage failed, string queue, CancellationToken cancel)
    {
        var properties = new BasicProperties(failed.Delivery.BasicProperties);
        properties.Headers = properties
            .Headers?.Where(header => queue == Queues.Errors || !header.Key.StartsWith("MT-Fault-", StringComparison.Ordinal))
            .ToDictionary();
        await channel.BasicPublishAsync("", queue, mandatory: true, properties, failed.Delivery.Body, cancel);
        await channel.BasicAckAsync(failed.Delivery.DeliveryTag, multiple: false, cancel);
    }

    private async Task DeclareAsync(string queue, CancellationToken cancel)
    {
        await channel.ExchangeDeclareAsync(queue, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        await channel.QueueDeclareAsync(
            queue,
            true,
            false,
            false,
            new Dictionary<string, object?> { ["x-queue-type"] = "quorum" },
            cancellationToken: cancel
        );
        await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancel);
    }
}
