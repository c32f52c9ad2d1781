using System.Security.Cryptography;

namespace RainCast.Storage;

/// <summary>Finds out whether the store takes a write. A full or read-only store still answers every read.</summary>
public static class StoreProbe
{
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(20);

    // More than a file system keeps inside a file's own entry.
    private const int Bytes = 4096;

    /// <summary>One request, where all is well.</summary>
    public static async Task WriteAsync(IStore store, CancellationToken cancel)
    {
        var content = RandomNumberGenerator.GetBytes(Bytes);
        try
        {
            await store.WriteAsync("probes/first", content, cancel);
        }
        catch (StoreException error) when (error.IsLocked)
        {
            // One locked blob is not an outage.
            await store.WriteAsync("probes/second", content, cancel);
        }
    }

    /// <summary>Tries each right that a worker needs.</summary>
    public static async Task RoundTripAsync(IStore store, CancellationToken cancel)
    {
        var key = $"doctor/{Guid.NewGuid():N}";
        var content = RandomNumberGenerator.GetBytes(Bytes);
        await store.WriteAsync(key, content, cancel);
        var stored = await store.ReadAsync(key, cancel);
        var listed = await store.ListAsync(key, cancel);
        await store.DeleteAsync(key, cancel);
        if (stored is null || !stored.Content.SequenceEqual(content) || !listed.Contains(key))
            throw new StoreException($"{store.Location} does not give back what is written.");
    }
}
