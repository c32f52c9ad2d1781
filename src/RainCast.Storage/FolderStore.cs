using RainCast.Core;

namespace RainCast.Storage;

/// <summary>A store in a local folder, which processes on one machine can share.</summary>
public sealed class FolderStore(string folder) : IStore
{
    public string Location { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    public async Task<StoredBlob?> ReadAsync(string key, CancellationToken cancel)
    {
        await using var stream = await OpenAsync(key, cancel);
        if (stream is null)
            return null;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return new StoredBlob(content, ContentHash.Sha256(content));
    }

    public async Task<string?> VersionAsync(string key, CancellationToken cancel) => (await ReadAsync(key, cancel))?.Version;

    public Task<Stream?> OpenAsync(string key, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        try
        {
            return Task.FromResult<Stream?>(File.Exists(PathOf(key)) ? File.OpenRead(PathOf(key)) : null);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return Task.FromResult<Stream?>(null);
        }
    }

    public async Task WriteAsync(string key, ReadOnlyMemory<byte> content, CancellationToken cancel)
    {
        using var held = await LockAsync(key, cancel);
        Replace(key, held, file => file.Write(content.Span));
    }

    public async Task<bool> TryWriteAsync(string key, ReadOnlyMemory<byte> content, string? version, CancellationToken cancel)
    {
        using var held = await LockAsync(key, cancel);
        if ((await ReadAsync(key, cancel))?.Version != version)
            return false;
        Replace(key, held, file => file.Write(content.Span));
        return true;
    }

    public async Task<bool> TryAddAsync(string key, Stream content, CancellationToken cancel)
    {
        using var held = await LockAsync(key, cancel);
        if (File.Exists(PathOf(key)))
            return false;
        content.Position = 0;
        Replace(key, held, content.CopyTo);
        return true;
    }

    public Task<IReadOnlyList<string>> ListAsync(string prefix, CancellationToken cancel)
    {
        var start = prefix.LastIndexOf('/') is var slash and > 0 ? PathOf(prefix[..slash]) : Location;
        List<string> keys = [];
        try
        {
            // The default options skip names that start with a dot, and so the locks.
            keys.AddRange(
                Directory
                    .EnumerateFiles(start, "*", new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false })
                    .Select(path => path[(Location.Length + 1)..])
                    .Where(key => key.StartsWith(prefix, StringComparison.Ordinal))
                    .Order(StringComparer.Ordinal)
            );
        }
        catch (DirectoryNotFoundException)
        {
            // Nothing is stored under this prefix.
        }

        return Task.FromResult<IReadOnlyList<string>>(keys);
    }

    public async Task<IReadOnlyList<(string Key, string Version)>> ListVersionsAsync(string prefix, CancellationToken cancel)
    {
        List<(string Key, string Version)> blobs = [];
        foreach (var key in await ListAsync(prefix, cancel))
        {
            if (await VersionAsync(key, cancel) is { } version)
                blobs.Add((key, version));
        }

        return blobs;
    }

    public async Task DeleteAsync(string key, CancellationToken cancel)
    {
        using var held = await LockAsync(key, cancel);
        if (!File.Exists(PathOf(key)))
            return;
        File.Delete(PathOf(key));
        try
        {
            for (
                var parent = Path.GetDirectoryName(PathOf(key));
                parent is not null && parent != Location;
                parent = Path.GetDirectoryName(parent)
            )
                Directory.Delete(parent);
        }
        catch (IOException)
        {
            // The folder still holds other blobs.
        }
    }

    private string PathOf(string key) => Path.Combine(Location, StoreKey.Checked(key));

    private void Replace(string key, FileStream heldLock, Action<Stream> write)
    {
        var draft = heldLock.Name + ".new";
        using (var file = File.Create(draft))
        {
            write(file);
            file.Flush(flushToDisk: true);
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(Path.Combine(Location, Path.GetDirectoryName(key) ?? ""));
                File.Move(draft, PathOf(key), overwrite: true);
                return;
            }
            catch (IOException error) when (error is DirectoryNotFoundException or FileNotFoundException && attempt < 10)
            {
                // A delete removed the folder while it was still empty.
            }
        }
    }

    // An flock on one of 16 files. The kernel drops it when its process dies.
    private async Task<FileStream> LockAsync(string key, CancellationToken cancel)
    {
        var locks = Directory.CreateDirectory(Path.Combine(Location, ".locks"));
        var path = Path.Combine(locks.FullName, ContentHash.Brief(StoreKey.Checked(key))[..1]);
        const int WouldBlock = 11;
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException error) when (error.HResult == WouldBlock)
            {
                await Task.Delay(2, cancel);
            }
        }
    }
}
