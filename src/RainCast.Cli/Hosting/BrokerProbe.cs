using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Alerting.Delivery.Broker;
using RainCast.Forecasting;

namespace RainCast.Cli.Hosting;

/// <summary>
/// Finds out whether the broker takes a message. Under a disk or memory alarm it still answers all else. The connection is kept,
/// because the broker does not notice that a blocked one has been closed, and they would pile up.
/// </summary>
internal sealed class BrokerProbe(string? broker) : IAsyncDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(10);

    private IConnection? connection;
    private volatile string? alarm;

    /// <summary>Throws unless a message is confirmed in time.</summary>
    /// <returns>The number of messages in the error queue.</returns>
    public async Task<long> CheckAsync(CancellationToken cancel)
    {
        if (broker is null)
            return 0;
        var address = new BrokerAddress(broker);
        if (alarm is not null && connection is { IsOpen: true })
            throw Blocked(address);

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Deadline);
        try
        {
            var open = await OpenAsync(address, deadline.Token);
            return await PublishAndCountAsync(open, deadline.Token).WaitAsync(deadline.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            if (alarm is not null)
                throw Blocked(address);
            await DisposeAsync();
            throw new TimeoutException($"RabbitMQ at {address} did not confirm a message within {Deadline.TotalSeconds} s.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await BrokerConnections.AbortAsync(connection);
        connection = null;
        alarm = null;
    }

    private static async Task<long> PublishAndCountAsync(IConnection open, CancellationToken cancel)
    {
        await using var channel = await open.CreateChannelAsync(new CreateChannelOptions(true, true), cancel);
        // No queue has this name, so the message is confirmed and dropped.
        await channel.BasicPublishAsync("", "raincast-probe", mandatory: false, "{}"u8.ToArray(), cancel);
        try
        {
            return await channel.MessageCountAsync(Queues.Errors, cancel);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return 0;
        }
    }

    private async Task<IConnection> OpenAsync(BrokerAddress address, CancellationToken cancel)
    {
        if (connection is { IsOpen: true })
            return connection;
        await DisposeAsync();
        connection = await address.ConnectAsync(cancel);
        connection.ConnectionBlockedAsync += (_, blocked) => NoteAlarm(blocked.Reason);
        connection.ConnectionUnblockedAsync += (_, _) => NoteAlarm(null);
        return connection;
    }

    private Task NoteAlarm(string? reason)
    {
        alarm = reason;
        return Task.CompletedTask;
    }

    private IOException Blocked(BrokerAddress address) => new($"RabbitMQ at {address} takes no messages, because of an alarm: {alarm}.");
}
