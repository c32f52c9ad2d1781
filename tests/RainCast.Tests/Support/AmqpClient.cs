using System.Text;
using System.Text.Json;
using RabbitMQ.Client;

namespace RainCast.Tests.Support;

/// <summary>A publisher and subscriber that knows nothing of MassTransit.</summary>
internal sealed class AmqpClient(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public static async Task<AmqpClient> ConnectAsync(string broker)
    {
        var connection = await new ConnectionFactory { Uri = new Uri(broker), AutomaticRecoveryEnabled = false }.CreateConnectionAsync();
        return new AmqpClient(connection, await connection.CreateChannelAsync(new CreateChannelOptions(true, true)));
    }

    /// <param name="holdsAtMost">Past this many messages, the queue refuses more.</param>
    public async Task<string> SubscribeAsync(
        string exchange,
        string routingKey = "",
        string type = ExchangeType.Fanout,
        int? holdsAtMost = null
    )
    {
        Dictionary<string, object?> limits = holdsAtMost is null
            ? []
            : new() { ["x-max-length"] = holdsAtMost, ["x-overflow"] = "reject-publish" };
        var queue = $"test-{Guid.NewGuid():N}";
        await channel.ExchangeDeclareAsync(exchange, type, durable: true);
        await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, limits);
        await channel.QueueBindAsync(queue, exchange, routingKey);
        return queue;
    }

    public async Task SendAsync(string queue, string body, string? contentType = null) =>
        await channel.BasicPublishAsync(
            "",
            queue,
            mandatory: true,
            new BasicProperties { ContentType = contentType, Persistent = true },
            Encoding.UTF8.GetBytes(body)
        );

    public Task DeleteAsync(string queue) => channel.QueueDeleteAsync(queue);

    public Task<bool> HasQueueAsync(string queue) => Succeeds(probe => probe.QueueDeclarePassiveAsync(queue));

    public async Task<Received?> TryTakeAsync(string queue) =>
        await HasQueueAsync(queue) && await channel.BasicGetAsync(queue, autoAck: true) is { } got
            ? new Received(Encoding.UTF8.GetString(got.Body.Span), got.BasicProperties)
            : null;

    // A quorum queue is listed before it runs, and taking from it then closes the whole connection. So this waits for a message.
    public Task<Received> TakeAsync(string queue, Func<string>? explain = null) =>
        Scratch.Eventually(async () => await HasMessageAsync(queue) ? await TryTakeAsync(queue) : null, explain);

    public async Task<List<Received>> DrainAsync(string queue)
    {
        List<Received> all = [];
        while (await TryTakeAsync(queue) is { } next)
            all.Add(next);
        return all;
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private async Task<bool> HasMessageAsync(string queue)
    {
        uint waiting = 0;
        return await Succeeds(async probe => waiting = (await probe.QueueDeclarePassiveAsync(queue)).MessageCount) && waiting > 0;
    }

    // A failed passive declaration closes its channel.
    private async Task<bool> Succeeds(Func<IChannel, Task> request)
    {
        await using var probe = await connection.CreateChannelAsync();
        try
        {
            await request(probe);
            return true;
        }
        catch (RabbitMQ.Client.Exceptions.OperationInterruptedException)
        {
            return false;
        }
    }
}

internal sealed record Received(string Body, IReadOnlyBasicProperties Properties)
{
    public JsonElement Message => JsonElement.Parse(Body).GetProperty("message");

    public string Cause => Encoding.UTF8.GetString((byte[])Properties.Headers["MT-Fault-Message"]);

    public T As<T>() => Message.Deserialize<T>(RainCast.Storage.Documents.Compact);
}
