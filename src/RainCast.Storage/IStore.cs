namespace RainCast.Storage;

/// <summary>A blob's content, and a token that changes when the content does.</summary>
public sealed record StoredBlob(byte[] Content, string Version);

/// <summary>A blob as a listing showed it. The version is null in a store that keeps no copies.</summary>
public sealed record ListedBlob(string Key, string? Version = null);

/// <summary>The only state. Keys are paths with forward slashes. A reader sees a whole write or none of it.</summary>
public interface IStore
{
    /// <summary>Where the store is, without any secret.</summary>
    string Location { get; }

    /// <summary>Null if there is no such blob.</summary>
    Task<StoredBlob?> ReadAsync(string key, CancellationToken cancel);

    /// <summary>The version that a read would give, without the content. Null if there is no such blob.</summary>
    Task<string?> VersionAsync(string key, CancellationToken cancel);

    /// <summary>For blobs too large to hold. Null if there is no such blob.</summary>
    Task<Stream?> OpenAsync(string key, CancellationToken cancel);

    Task WriteAsync(string key, ReadOnlyMemory<byte> content, CancellationToken cancel);

    /// <summary>Writes only if the blob is still at <paramref name="version"/>, or is absent where that is null.</summary>
    /// <returns>False only if another writer came first. Any other refusal is a <see cref="StoreException"/>.</returns>
    Task<bool> TryWriteAsync(string key, ReadOnlyMemory<byte> content, string? version, CancellationToken cancel);

    /// <summary>For blobs too large to hold: writes all of a seekable stream, unless the key is taken.</summary>
    /// <returns>False if it is taken, which may be by an attempt of this call whose reply was lost.</returns>
    Task<bool> TryAddAsync(string key, Stream content, CancellationToken cancel);

    /// <summary>The keys that start with the prefix, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListAsync(string prefix, CancellationToken cancel);

    /// <summary>The same with each one's version, for small blobs that a reader keeps.</summary>
    Task<IReadOnlyList<(string Key, string Version)>> ListVersionsAsync(string prefix, CancellationToken cancel);

    /// <summary>Lists blobs for <see cref="ReadListedAsync"/>, in ordinal order.</summary>
    async Task<IReadOnlyList<ListedBlob>> BrowseAsync(string prefix, CancellationToken cancel) =>
        [.. (await ListAsync(prefix, cancel)).Select(key => new ListedBlob(key))];

    /// <summary>Where requests cost time and money, a small blob that has not changed since it was last seen takes none.</summary>
    Task<StoredBlob?> ReadListedAsync(ListedBlob listed, CancellationToken cancel) => ReadAsync(listed.Key, cancel);

    Task DeleteAsync(string key, CancellationToken cancel);
}
