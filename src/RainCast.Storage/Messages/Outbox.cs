using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Storage.Messages;

/// <summary>Publishes events for subscribers. One that the broker cannot take now waits in the store for a worker to send.</summary>
public sealed partial class Outbox(IMessenger messenger, WaitingMessages waiting, TimeProvider clock, ILogger<Outbox> log)
{
    public static bool Holds(WaitingMessage message) =>
        message.Queue.StartsWith($"{typeof(ForecastPublished).Namespace}:", StringComparison.Ordinal);

    public async Task<Sending> PublishAsync<T>(T message, Guid id, CancellationToken cancel)
        where T : class
    {
        var outcome = await SendAsync(message, id, cancel);
        if (outcome != Sending.Unreachable)
            return outcome;
        var text = JsonSerializer.Serialize(message, Documents.Compact);
        await waiting.PutAsync(WaitingMessage.Fresh(Envelope.ExchangeOf<T>(), text, clock.GetUtcNow().UtcDateTime), cancel);
        LogKept(typeof(T).Name);
        return outcome;
    }

    public async Task ResendAsync(WaitingMessage kept, CancellationToken cancel)
    {
        var outcome = kept.Queue.Split(':')[^1] switch
        {
            nameof(ForecastPublished) => await ResendAsync<ForecastPublished>(kept, message => message.Id, cancel),
            nameof(ModelPromoted) => await ResendAsync<ModelPromoted>(kept, message => message.Id, cancel),
            nameof(ModelRejected) => await ResendAsync<ModelRejected>(kept, message => message.Id, cancel),
            _ => throw StoreFaults.Damaged(WaitingMessages.KeyOf(kept), $"is for {kept.Queue}, which is unknown."),
        };
        if (outcome != Sending.Unreachable)
            await waiting.RemoveAsync(kept, cancel);
    }

    private Task<Sending> ResendAsync<T>(WaitingMessage kept, Func<T, Guid> idOf, CancellationToken cancel)
        where T : class
    {
        var message = Documents.Deserialize<T>(WaitingMessages.KeyOf(kept), Encoding.UTF8.GetBytes(kept.Text), Documents.Compact);
        return SendAsync(message, idOf(message), cancel);
    }

    private async Task<Sending> SendAsync<T>(T message, Guid id, CancellationToken cancel)
        where T : class
    {
        var outcome = await messenger.PublishAsync(message, id, cancel);
        // Not repeated: every other subscriber would get it again each time.
        if (outcome == Sending.RefusedByQueue)
        {
            Telemetry.RefusedEvents.Add(1);
            LogRefused(Envelope.ExchangeOf<T>(), id);
        }

        return outcome;
    }

    [LoggerMessage(LogLevel.Warning, "The broker cannot take {Type} now. It waits in the store, and a worker will send it.")]
    private partial void LogKept(string type);

    [LoggerMessage(LogLevel.Warning, "A queue that is bound to {Exchange} refused message {Id}, probably because it is full.")]
    private partial void LogRefused(string exchange, Guid id);
}
