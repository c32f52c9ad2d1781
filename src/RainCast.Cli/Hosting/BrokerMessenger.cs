using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Alerting.Delivery.Broker;
using RainCast.Forecasting;
using RainCast.Storage.Messages;

namespace RainCast.Cli.Hosting;

/// <summary>
/// Publishes on a connection of its own. MassTransit would wait for ever under an alarm, with its consumers' acknowledgements stuck
/// behind the publish, and would repeat a thousand times a message that one full queue has refused.
/// </summary>
internal sealed class BrokerMessenger(BrokerAddress address, TimeProvider clock) : IMessenger, IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(10);

    /// <summary>All headers must fit one frame, of 128 kB.</summary>
    private const int LongestCause = 8000;

    private readonly SemaphoreSlim gate = new(1);
    private readonly HashSet<string> declared = [];
    private IConnection? connection;
    private IChannel? channel;
    private DateTimeOffset nextTry;
    private volatile bool isBlocked;

    public bool HasBroker => true;

    public async Task<bool> IsUpAsync(CancellationToken cancel) =>
        await UseAsync((_, _) => Task.CompletedTask, cancel) == Sending.Confirmed;

    public Task<Sending> PublishAsync<T>(T message, Guid id, CancellationToken cancel)
        where T : class =>
        UseAsync(
            async (open, token) =>
            {
                var exchange = Envelope.ExchangeOf<T>();
                await open.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true, cancellationToken: token);
                await open.BasicPublishAsync(exchange, "", mandatory: false, Properties(id), Bytes(Envelope.Wrap(message, id)), token);
            },
            cancel
        );

    public Task<bool> TrySendAsync<T>(string queue, T message, CancellationToken cancel)
        where T : class
    {
        var id = Guid.CreateVersion7();
        return TryQueueAsync(queue, Properties(id), Envelope.Wrap(message, id), cancel);
    }

    public Task<bool> TryRefuseAsync(string queue, string text, string cause, CancellationToken cancel)
    {
        var properties = Properties(Guid.CreateVersion7());
        properties.Headers = new Dictionary<string, object?>
        {
            ["MT-Reason"] = "fault",
            [BrokerQueues.QueueHeader] = $"queue:/{queue}",
            [BrokerQueues.CauseHeader] = cause[..Math.Min(cause.Length, LongestCause)],
        };
        return TryQueueAsync(Queues.Errors, properties, text, cancel);
    }

    public void Dispose()
    {
        BrokerConnections.AbortAsync(connection).GetAwaiter().GetResult();
        gate.Dispose();
    }

    private static BasicProperties Properties(Guid id) =>
        new()
        {
            Persistent = true,
            MessageId = id.ToString(),
            ContentType = Envelope.ContentType,
            Headers = Envelope.TraceHeaders(),
        };

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private async Task<bool> TryQueueAsync(string queue, BasicProperties properties, string text, CancellationToken cancel)
    {
        var outcome = await UseAsync(
            async (open, token) =>
            {
                if (connection is { } current && declared.Add(queue))
                    await QueueDeclarations.EnsureAsync(current, queue, token);
                await open.BasicPublishAsync("", queue, mandatory: true, properties, Bytes(text), token);
            },
            cancel
        );
        return outcome == Sending.Confirmed;
    }

    private async Task<Sending> UseAsync(Func<IChannel, CancellationToken, Task> use, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Deadline);
        var started = clock.GetUtcNow();
        try
        {
            if (started < nextTry || (isBlocked && channel is { IsOpen: true }))
                return Sending.Unreachable;
            var open = channel is { IsOpen: true } ? channel : await ConnectAsync(deadline.Token);
            await use(open, deadline.Token).WaitAsync(deadline.Token);
            return Sending.Confirmed;
        }
        catch (PublishException) when (channel is { IsOpen: true })
        {
            declared.Clear();
            return Sending.RefusedByQueue;
        }
        catch (Exception error) when (error is IOException or RabbitMQClientException or OperationCanceledException or TimeoutException)
        {
            cancel.ThrowIfCancellationRequested();
            // A blocked connection is kept, since it is told when the alarm ends.
            if (!isBlocked)
                channel = null;
            // So that callers in line do not each sit out the deadline.
            var now = clock.GetUtcNow();
            nextTry = now + TimeSpan.FromSeconds(1) + (isBlocked ? TimeSpan.Zero : 3 * (now - started));
            return Sending.Unreachable;
        }
        finally
        {
            gate.Release();
        }
    }

    private async Task<IChannel> ConnectAsync(CancellationToken cancel)
    {
        await BrokerConnections.AbortAsync(connection);
        connection = null;
        isBlocked = false;
        declared.Clear();
        connection = await address.ConnectAsync(cancel);
        connection.ConnectionBlockedAsync += (_, _) => NoteBlocked(true);
        connection.ConnectionUnblockedAsync += (_, _) => NoteBlocked(false);
        channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true), cancel);
        return channel;
    }

    private Task NoteBlocked(bool blocked)
    {
        isBlocked = blocked;
        return Task.CompletedTask;
    }
}
