using System.Diagnostics;
using RainCast.Core;

namespace RainCast.Storage.Backends;

/// <summary>A store in a local folder, which processes on one machine can share. Once it has been seen, its absence is a fault.</summary>
public sealed class FolderStore(string folder) : IStore
{
    private static readonly TimeSpan LongestLockWait = TimeSpan.FromMinutes(2);

    private volatile bool isExpected = Directory.Exists(folder);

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
            // File.Exists would also say no to a file that we may not see.
            return Task.FromResult<Stream?>(Directory.Exists(PathOf(key)) ? null : File.OpenRead(PathOf(key)));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            CheckPresent();
            return Task.FromResult<Stream?>(null);
        }
        catch (Exception error) when (IsFault(error))
        {
            throw Fault(key, error);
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
            CheckPresent();
        }
        catch (Exception error) when (IsFault(error))
        {
            throw Fault($"{prefix}*", error);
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
        try
        {
            File.Delete(PathOf(key));
        }
        catch (Exception error) when (IsFault(error))
        {
            throw Fault(key, error);
        }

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

    private static bool IsFault(Exception error) => error is (IOException and not StoreException) or UnauthorizedAccessException;

    private StoreException Fault(string key, Exception error) =>
        StoreFaults.Failed($"The store {Location} failed for {key}: {error.Message}", error);

    private void CheckPresent()
    {
        var wasExpected = isExpected;
        if (Directory.Exists(Location))
            isExpected = true;
        else if (wasExpected)
            throw StoreFaults.Absent(Location);
    }

    private void Replace(string key, FileStream heldLock, Action<Stream> write)
    {
        var draft = heldLock.Name + ".new";
        try
        {
            using (var file = File.Create(draft))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            MoveIntoPlace(draft, key);
        }
        catch (Exception error) when (IsFault(error))
        {
            Discard(draft);
            throw Fault(key, error);
        }
    }

    // Half a blob would keep a full disk full.
    private static void Discard(string draft)
    {
        try
        {
            File.Delete(draft);
        }
        catch (Exception error) when (IsFault(error))
        {
            // The next write under this lock replaces it.
        }
    }

    private void MoveIntoPlace(string draft, string key)
    {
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
        CheckPresent();
        var locks = Path.Combine(Location, ".locks");
        var path = Path.Combine(locks, ContentHash.Brief(StoreKey.Checked(key))[..1]);
        const int WouldBlock = 11;
        var start = Stopwatch.GetTimestamp();
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                Directory.CreateDirectory(locks);
                isExpected = true;
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException error) when (error.HResult == WouldBlock)
            {
                if (Stopwatch.GetElapsedTime(start) > LongestLockWait)
                    throw StoreFaults.Locked(key, $"another process does not let go of {path}.");
                await Task.Delay(2, cancel);
            }
            catch (Exception error) when (IsFault(error))
            {
                throw Fault(key, error);
            }
        }
    }
}
