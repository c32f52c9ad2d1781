using System.Text;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Forecasting.Work;

public sealed record RefusedMessage(string Name, string Queue, string Cause, string Text);

/// <summary>Stands in for the error queue where there is no broker, or while it is down.</summary>
public sealed class RefusedMessages(IStore store, ForecastOptions options, TimeProvider clock)
{
    private const string Bodies = "refused/inbox/";
    private const string Causes = "refused/causes/";

    /// <summary>While there are none, another process's refusal may show this many sweeps late. It keeps an idle worker cheap.</summary>
    private const int SweepsPerCount = 8;

    private DateTimeOffset noneUntil;
    private int count;

    public async Task AddAsync(string queue, string text, string cause, CancellationToken cancel)
    {
        var name = $"{clock.GetUtcNow().UtcTicks}-{Guid.NewGuid():N}.json";
        await store.WriteAsync(Causes + name, Documents.Serialize(new Refusal(1, queue, cause)), cancel);
        await store.WriteAsync(Bodies + name, Encoding.UTF8.GetBytes(text), cancel);
        noneUntil = default;
    }

    /// <summary>The last known count while the store fails, which has a metric of its own.</summary>
    public async Task<int> CountAsync(CancellationToken cancel)
    {
        if (count == 0 && clock.GetUtcNow() < noneUntil)
            return 0;
        // Before the listing, so that a refusal that comes meanwhile undoes it.
        noneUntil = clock.GetUtcNow() + SweepsPerCount * options.SweepEvery;
        try
        {
            count = (await store.ListAsync(Bodies, cancel)).Count;
        }
        catch (Exception) when (!cancel.IsCancellationRequested)
        {
            noneUntil = default;
        }

        return count;
    }

    public async Task<List<RefusedMessage>> ListAsync(CancellationToken cancel)
    {
        List<RefusedMessage> messages = [];
        foreach (var key in await store.ListAsync(Bodies, cancel))
        {
            if (await store.ReadAsync(key, cancel) is not { } body)
                continue;
            var name = key[Bodies.Length..];
            var refusal = await ReadRefusalAsync(name, cancel);
            messages.Add(new RefusedMessage(name, refusal.Queue, refusal.Cause, Encoding.UTF8.GetString(body.Content)));
        }

        return messages;
    }

    /// <summary>Hands it to the sweeper of any worker on this store.</summary>
    public async Task SendBackAsync(RefusedMessage message, CancellationToken cancel)
    {
        await new WaitingMessages(store).PutAsync(WaitingMessage.Fresh(message.Queue, message.Text, clock.GetUtcNow().UtcDateTime), cancel);
        await RemoveAsync(message, cancel);
    }

    public async Task RemoveAsync(RefusedMessage message, CancellationToken cancel)
    {
        await store.DeleteAsync(Bodies + message.Name, cancel);
        await store.DeleteAsync(Causes + message.Name, cancel);
    }

    // An earlier release kept only announcements, and no cause.
    private async Task<Refusal> ReadRefusalAsync(string name, CancellationToken cancel)
    {
        try
        {
            return await store.ReadAsync<Refusal>(Causes + name, cancel)
                ?? new Refusal(1, Queues.Runs.Name, $"{Bodies}{name}: the cause is in the worker's log.");
        }
        catch (InvalidDataException error)
        {
            return new Refusal(1, Queues.Runs.Name, error.Message);
        }
    }

    private sealed record Refusal(int FormatVersion, string Queue, string Cause);
}
