namespace RainCast.Storage;

/// <summary>
/// Keeps a job to one process at a time. It saves work and does not fence: a holder that stalls can lose it, so what it
/// guards must still be written by compare-and-swap.
/// </summary>
public sealed class Lease : IAsyncDisposable
{
    private readonly IStore store;
    private readonly string key;
    private readonly Guid holder = Guid.NewGuid();
    private readonly CancellationTokenSource ended;
    private Task renewing = Task.CompletedTask;

    private Lease(IStore store, string key, CancellationToken cancel) =>
        (this.store, this.key, ended) = (store, key, CancellationTokenSource.CreateLinkedTokenSource(cancel));

    /// <summary>Cancelled when another process has taken the lease, or the caller's own token is.</summary>
    public CancellationToken Held => ended.Token;

    /// <summary>
    /// Null if another process is alive and has it. That is told by watching for its renewals, and not by comparing
    /// clocks, so taking over from a dead holder takes one term.
    /// </summary>
    public static async Task<Lease?> TryTakeAsync(IStore store, string key, TimeSpan term, CancellationToken cancel)
    {
        var seen = await store.ReadAsync(key, cancel);
        for (var tenth = 0; seen is not null && tenth < 10; tenth++)
        {
            await Task.Delay(term / 10, cancel);
            if ((await store.ReadAsync(key, cancel))?.Version != seen.Version)
                return null;
        }

        var lease = new Lease(store, key, cancel);
        if (!await store.TryWriteAsync(key, Documents.Serialize(new Document(1, lease.holder, 0)), seen?.Version, cancel))
            return null;
        lease.renewing = Task.Factory.StartNew(() => lease.Renew(term), TaskCreationOptions.LongRunning);
        return lease;
    }

    public async ValueTask DisposeAsync()
    {
        await ended.CancelAsync();
        await renewing;
        if ((await store.ReadAsync<Document>(key, CancellationToken.None))?.Holder == holder)
            await store.DeleteAsync(key, CancellationToken.None);
        ended.Dispose();
    }

    // On a thread of its own, because training keeps the pool's threads busy.
    private void Renew(TimeSpan term)
    {
        while (!ended.Token.WaitHandle.WaitOne(term / 6))
        {
            try
            {
                var isOurs = false;
                store
                    .UpdateAsync<Document>(
                        key,
                        now => (isOurs = now?.Holder == holder) && now is not null ? now with { Renewals = now.Renewals + 1 } : null,
                        ended.Token
                    )
                    .GetAwaiter()
                    .GetResult();
                if (!isOurs)
                    ended.Cancel();
            }
            catch (Exception error) when (error is IOException or InvalidDataException or OperationCanceledException)
            {
                // While the store is out of reach, nobody else can take the lease either.
            }
        }
    }

    private sealed record Document(int FormatVersion, Guid Holder, long Renewals);
}
