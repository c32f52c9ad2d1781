using System.Text;
using Microsoft.Extensions.Logging;
using RainCast.Forecasting.Work;
using RainCast.Storage;
using RainCast.Storage.Backends;

namespace RainCast.Forecasting.Inputs;

/// <summary>
/// Stands in for the queue of announcements where there is no broker, since other processes cannot reach an in-memory bus.
/// </summary>
public static class Inbox
{
    internal const string Root = "inbox/";

    public static Task PutAsync<T>(IStore store, T message, CancellationToken cancel) =>
        store.WriteAsync($"{Root}{DateTime.UtcNow.Ticks}-{Guid.NewGuid():N}.json", Documents.Serialize(message), cancel);
}

internal sealed class InboxReader(IStore store, MessageHandler handler, TimeProvider clock, ILogger<InboxReader> log)
    : RepeatingService(TimeSpan.FromSeconds(store is FolderStore ? 0.25 : 2), "Reading the inbox", clock, log)
{
    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        foreach (var key in await store.ListAsync(Inbox.Root, cancel))
            await GuardedAsync(() => TakeAsync(key, cancel), cancel);
    }

    private async Task TakeAsync(string key, CancellationToken cancel)
    {
        if (await store.ReadAsync(key, cancel) is not { } blob)
            return;
        await handler.ConsumeAsync(Queues.Runs, Encoding.UTF8.GetString(blob.Content), cancel);
        await store.DeleteAsync(key, cancel);
    }
}
