using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace RainCast.Alerting.Delivery.Broker;

/// <summary>
/// One connection for publishing alerts, apart from the bus. MassTransit takes a full queue's refusal for a lost connection, and
/// publishes again a thousand times to every other queue.
/// </summary>
internal sealed class BrokerLink(AlertHost host, TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ReconnectPause = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim gate = new(1);
    private IConnection? connection;
    private IChannel? channel;
    private DateTimeOffset nextConnect;
    private volatile bool isBlocked;

    /// <summary>False while the broker cannot be reached, or has stopped taking messages under a disk or memory alarm.</summary>
    public async Task<bool> IsReadyAsync(CancellationToken cancel) => await OpenAsync(cancel) is not null && !isBlocked;

    public async Task<Attempt> PublishAsync(string exchange, string key, BasicProperties properties, byte[] body, CancellationToken cancel)
    {
        if (await OpenAsync(cancel) is not { } open)
            return Attempt.Unreachable("the broker cannot be reached");
        try
        {
            await open.BasicPublishAsync(exchange, key, mandatory: false, properties, body, cancel).AsTask().WaitAsync(cancel);
            return Attempt.Delivered("confirmed");
        }
        catch (PublishException) when (open.IsOpen)
        {
            return Attempt.Failed($"a queue that is bound to {exchange} refused it, probably because it is full");
        }
    }

    public void Dispose()
    {
        CloseAsync().GetAwaiter().GetResult();
        gate.Dispose();
    }

    private async Task<IChannel?> OpenAsync(CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            if (channel is not { IsOpen: true } && clock.GetUtcNow() >= nextConnect)
                await ConnectAsync(cancel);
            return channel is { IsOpen: true } ? channel : null;
        }
        finally
        {
            gate.Release();
        }
    }

    private async Task ConnectAsync(CancellationToken cancel)
    {
        await CloseAsync();
        if (host.Connect is not { } connect)
            return;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Deadline);
        try
        {
            connection = await connect(deadline.Token);
            connection.ConnectionBlockedAsync += (_, _) => NoteBlocked(true);
            connection.ConnectionUnblockedAsync += (_, _) => NoteBlocked(false);
            var opened = await connection.CreateChannelAsync(new CreateChannelOptions(true, true), deadline.Token);
            await opened.ExchangeDeclareAsync(BrokerChannel.TopicExchange, ExchangeType.Topic, true, cancellationToken: deadline.Token);
            await opened.ExchangeDeclareAsync(BrokerChannel.NoticeExchange, ExchangeType.Topic, true, cancellationToken: deadline.Token);
            await opened.ExchangeDeclareAsync(BrokerChannel.FanoutExchange, ExchangeType.Fanout, true, cancellationToken: deadline.Token);
            channel = opened;
        }
        catch (Exception error) when (error is IOException or RabbitMQClientException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            nextConnect = clock.GetUtcNow() + ReconnectPause;
        }
    }

    private Task NoteBlocked(bool blocked)
    {
        isBlocked = blocked;
        return Task.CompletedTask;
    }

    private async Task CloseAsync()
    {
        await BrokerConnections.AbortAsync(connection);
        connection = null;
        channel = null;
        isBlocked = false;
    }
}
