using System.Net.Mime;
using System.Runtime.CompilerServices;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Alerting.Delivery.Broker;
using RainCast.Forecasting;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Cli.Hosting;

internal sealed record FailedMessage(string Queue, string Cause, BasicGetResult Delivery);

/// <summary>The worker's queues, for commands that use them without a bus.</summary>
internal sealed class BrokerQueues(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public const string QueueHeader = "MT-Fault-InputAddress";
    public const string CauseHeader = "MT-Fault-Message";

    private const int MostAtOnce = 10_000;
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(10);

    /// <summary>What the bus and the broker add to a message that fails.</summary>
    private static readonly string[] FaultHeaders = ["MT-Fault-", "x-death", "x-first-death-", "x-last-death-", "x-delivery-count"];

    private readonly HashSet<ulong> settled = [];
    private bool hasTimedOut;

    public static async Task<BrokerQueues> OpenAsync(string broker, CancellationToken cancel)
    {
        var connection = await new BrokerAddress(broker).ConnectAsync(cancel);
        return new BrokerQueues(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true), cancel));
    }

    /// <summary>Declares the queue as the worker does, so that a message sent before its first start waits for it.</summary>
    public async Task PublishAsync<T>(QueueAddress queue, T message, CancellationToken cancel)
    {
        var exchange = Envelope.ExchangeOf<T>();
        await QueueDeclarations.EnsureAsync(connection, queue.Name, cancel);
        await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        await channel.ExchangeBindAsync(queue.Name, exchange, "", cancellationToken: cancel);
        var properties = new BasicProperties { Persistent = true, ContentType = MediaTypeNames.Application.Json };
        await SendAsync(exchange, "", properties, Documents.Serialize(message), cancel);
    }

    /// <summary>Null for a queue that does not exist yet.</summary>
    public async Task<(uint Messages, uint Consumers)?> CountAsync(string queue, CancellationToken cancel) =>
        await QueueDeclarations.FindAsync(connection, queue, cancel) is { } state ? (state.MessageCount, state.ConsumerCount) : null;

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
            var queue = Header(QueueHeader)?.Split('?')[0].Split('/')[^1] ?? Header("x-first-death-queue") ?? Queues.Runs.Name;
            var death = Header("x-first-death-reason") is { } reason ? $"The broker gave it up: {reason}." : null;
            var failed = new FailedMessage(queue, Header(CauseHeader) ?? death ?? "No consumer takes it.", delivery);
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
        if (hasTimedOut)
        {
            await BrokerConnections.AbortAsync(connection);
            return;
        }

        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    // The copy is confirmed before the original is let go.
    private async Task MoveAsync(FailedMessage failed, string queue, CancellationToken cancel)
    {
        var properties = new BasicProperties(failed.Delivery.BasicProperties);
        properties.Headers = properties
            .Headers?.Where(header => queue == Queues.Errors || !IsFaultHeader(header.Key))
            .ToDictionary();
        await SendAsync("", queue, properties, failed.Delivery.Body, cancel);
        await channel.BasicAckAsync(failed.Delivery.DeliveryTag, multiple: false, cancel);
    }

    private static bool IsFaultHeader(string name) => Array.Exists(FaultHeaders, start => name.StartsWith(start, StringComparison.Ordinal));

    private async Task SendAsync(
        string exchange,
        string key,
        BasicProperties properties,
        ReadOnlyMemory<byte> body,
        CancellationToken cancel
    )
    {
        try
        {
            await channel.BasicPublishAsync(exchange, key, mandatory: true, properties, body, cancel).AsTask().WaitAsync(Deadline, cancel);
        }
        catch (TimeoutException)
        {
            hasTimedOut = true;
            throw new IOException("RabbitMQ did not confirm the message in time. It may have a disk or memory alarm.");
        }
        catch (PublishException)
        {
            throw new IOException($"RabbitMQ refused the message: a queue behind {exchange}{key} is full or absent.");
        }
    }
}
