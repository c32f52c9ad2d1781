using Microsoft.Extensions.Logging;
using RainCast.Contracts;

namespace RainCast.Storage;

/// <summary>
/// Moves what a store took of runs from the future to <c>refused/</c>, so that it cannot pass for the real run when that time comes.
/// It can be cut short and repeated, and run on several replicas at once.
/// </summary>
public sealed partial class FutureRunMender(IStore store, ILogger log)
{
    private readonly ProductStore products = new(store);
    private readonly RunArchive archive = new(store);

    public Task MendAllAsync(CancellationToken cancel) => MendUnderAsync(ProductStore.Root, cancel);

    public Task MendAsync(string runId, CancellationToken cancel) => MendUnderAsync($"{ProductStore.Root}{runId}/", cancel);

    internal static string RefusedKey(string key) => $"refused/{key}";

    private async Task MendUnderAsync(string prefix, CancellationToken cancel)
    {
        foreach (var batch in (await products.ManifestKeysAsync(prefix, cancel)).Chunk(16))
        {
            foreach (var manifest in await Task.WhenAll(batch.Select(key => TryReadAsync(key, cancel))))
            {
                if (manifest is { IsFromTheFuture: true })
                    await TrySetAsideAsync(manifest.Run, cancel);
            }
        }
    }

    private async Task<Manifest?> TryReadAsync(string key, CancellationToken cancel)
    {
        try
        {
            return await store.ReadAsync<Manifest>(key, cancel);
        }
        catch (InvalidDataException)
        {
            // Reported where it is used. One damaged run must not hold up the others.
            return null;
        }
    }

    private async Task TrySetAsideAsync(RunSummary run, CancellationToken cancel)
    {
        try
        {
            await SetAsideAsync(run, cancel);
        }
        catch (InvalidDataException error)
        {
            LogStuck(log, run.RunId, error.Message);
        }
    }

    private async Task SetAsideAsync(RunSummary run, CancellationToken cancel)
    {
        await RebuildArchiveEntryAsync(run, cancel);
        if (await products.NewestAsync(run.Source, count: 1, cancel) is [var newest])
            await products.AdvanceLatestAsync(newest.Run, cancel);

        // The manifest goes last: while it is there, the next attempt knows that there is work left.
        var manifestKey = ProductStore.ManifestKey(run);
        foreach (var key in (await store.ListAsync(ProductStore.Folder(run), cancel)).Where(key => key != manifestKey))
            await MoveAsync(key, cancel);
        await MoveAsync(manifestKey, cancel);
        LogSetAside(log, run.RunId, run.Revision, RefusedKey(ProductStore.Folder(run)));
    }

    // The real run may have been merged into the entry since. Its products still hold its own values.
    private async Task RebuildArchiveEntryAsync(RunSummary run, CancellationToken cancel)
    {
        await MoveAsync(RunArchive.KeyOf(new ArchiveSeries(run.Source, run.WindowHours), run.RunTime.UtcDateTime), cancel);
        foreach (var real in await products.ManifestsAsync(run.RunId, cancel))
            await archive.AddAsync((await products.LoadAsync(real, cancel)).Forecast.Run, cancel);
    }

    private async Task MoveAsync(string key, CancellationToken cancel)
    {
        await using var stored = await store.OpenAsync(key, cancel);
        if (stored is null)
            return;
        // A product can be too large to hold, and the store takes only a stream that it can read again.
        await using var copy = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
        await stored.CopyToAsync(copy, cancel);
        copy.Position = 0;
        await store.TryAddAsync(RefusedKey(key), copy, cancel);
        await store.DeleteAsync(key, cancel);
    }

    [LoggerMessage(LogLevel.Warning, "{RunId}, revision {Revision}, was published before its run time. It was moved to {Folder}.")]
    private static partial void LogSetAside(ILogger log, string runId, int revision, string folder);

    [LoggerMessage(LogLevel.Error, "{RunId} was published before its run time, and could not be set aside: {Cause}")]
    private static partial void LogStuck(ILogger log, string runId, string cause);
}
