using System.Collections.Concurrent;
using RainCast.Storage;

namespace RainCast.Tests.Support;

/// <summary>Notes what is read, and lets a test step in before each write.</summary>
internal sealed class WatchedStore(IStore store, Action<string>? beforeWrite = null) : IStore
{
    public ConcurrentBag<string> Read { get; } = [];

    public string Location => store.Location;

    public Task<StoredBlob?> ReadAsync(string key, CancellationToken cancel) => store.ReadAsync(Seen(key, Read.Add), cancel);

    public Task<Stream?> OpenAsync(string key, CancellationToken cancel) => store.OpenAsync(Seen(key, Read.Add), cancel);

    public Task<IReadOnlyList<string>> ListAsync(string prefix, CancellationToken cancel) => store.ListAsync(prefix, cancel);

    public Task<string?> VersionAsync(string key, CancellationToken cancel) => store.VersionAsync(key, cancel);

    public Task<IReadOnlyList<(string Key, string Version)>> ListVersionsAsync(string prefix, CancellationToken cancel) =>
        store.ListVersionsAsync(prefix, cancel);

    public Task WriteAsync(string key, ReadOnlyMemory<byte> content, CancellationToken cancel) =>
        store.WriteAsync(Seen(key, beforeWrite), content, cancel);

    public Task<bool> TryWriteAsync(string key, ReadOnlyMemory<byte> content, string? version, CancellationToken cancel) =>
        store.TryWriteAsync(Seen(key, beforeWrite), content, version, cancel);

    public Task<bool> TryAddAsync(string key, Stream content, CancellationToken cancel) =>
        store.TryAddAsync(Seen(key, beforeWrite), content, cancel);

    public Task DeleteAsync(string key, CancellationToken cancel) => store.DeleteAsync(Seen(key, beforeWrite), cancel);

    private static string Seen(string key, Action<string>? watcher)
    {
        watcher?.Invoke(key);
        return key;
    }
}
