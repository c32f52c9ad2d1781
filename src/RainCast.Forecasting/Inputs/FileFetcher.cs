using RainCast.Core;
using RainCast.Intake;
using RainCast.Intake.Downloads;
using RainCast.Storage;

namespace RainCast.Forecasting.Inputs;

/// <summary>A file on this machine, which is deleted on disposal if it is a copy.</summary>
public sealed record LocalFile(string Path, TemporaryFile? Copy = null) : IDisposable
{
    public void Dispose() => Copy?.Dispose();
}

/// <summary>Makes a path, a blob or an allow-listed URL into a local file.</summary>
public sealed class FileFetcher(IStore store, StoreOptions storeOptions, Downloader downloader, ForecastOptions options)
{
    public const string StoreScheme = "store:";

    private readonly AllowList allowed = options.AllowList();

    public static bool IsPath(string location) => !location.StartsWith(StoreScheme, StringComparison.Ordinal) && !location.Contains("://", StringComparison.Ordinal);

    public async Task<LocalFile> FetchAsync(string location, CancellationToken cancel)
    {
        if (IsPath(location)) return new LocalFile(location);
        if (Uri.TryCreate(location, UriKind.Absolute, out var url) && url is { IsFile: true, IsLoopback: true }) return new LocalFile(url.LocalPath);

        var copy = new TemporaryFile();
        try
        {
            await using var target = File.Create(copy.Path);
            return await TryCopyAsync(location, url, target, cancel) ? new LocalFile(copy.Path, copy) : throw new BadInputException($"{Downloader.Redact(location)}: no such file.");
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private Task<bool> TryCopyAsync(string location, Uri? url, Stream target, CancellationToken cancel)
    {
        if (location.StartsWith(StoreScheme, StringComparison.Ordinal)) return TryCopyBlobAsync(store, location[StoreScheme.Length..].TrimStart('/'), target, cancel);
        var blob = url is null ? null : storeOptions.InOwnAccount(url);
        if (url is null || !(allowed.Allows(url) || blob?.Container.Location == store.Location))
            throw new BadInputException($"{Downloader.Redact(location)}: this URL is not under any of Forecast:AllowedUrls.");
        return blob is var (container, key) ? TryCopyBlobAsync(container, key, target, cancel) : downloader.TryCopyAsync([url], null, target, downloader.MaxBytes, cancel);
    }

    private async Task<bool> TryCopyBlobAsync(IStore container, string key, Stream target, CancellationToken cancel)
    {
        await using var source = await container.OpenAsync(key, cancel);
        var buffer = new byte[1 << 16];
        for (int read; source is not null && (read = await source.ReadAsync(buffer, cancel)) > 0;)
        {
            if (target.Position + read > downloader.MaxBytes) throw new BadInputException($"{key}: the blob is larger than the limit of {downloader.MaxBytes >> 20} MB.");
            target.Write(buffer, 0, read);
        }

        return source is not null;
    }
}
