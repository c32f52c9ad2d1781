using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using RainCast.Core;
using RainCast.Intake.Downloads;

namespace RainCast.Intake.OpenData;

/// <summary>Takes only the wanted messages of ECMWF's open-data files, which are gigabytes each.</summary>
public sealed class OpenDataClient(Downloader downloader, OpenDataOptions options)
{
    private const int LargestIndexBytes = 64 << 20;
    private const int RequestsAtOnce = 4;
    private static readonly TimeSpan TokenLife = TimeSpan.FromMinutes(20);

    private readonly ConcurrentDictionary<string, (string Query, DateTime Fetched)> tokens = new();

    /// <summary>A file's URL on the first mirror. Reading it may use any of them.</summary>
    public Uri UrlOf(OpenDataFile file) => new($"{options.MirrorList()[0].Root.Split('?')[0].TrimEnd('/')}/{file.Path}.grib2");

    public bool IsMirrored(Uri url) => new AllowList(options.MirrorList().Select(mirror => mirror.Root)).Allows(url);

    /// <summary>The files of a step that are there now. It is empty until the perturbed members are.</summary>
    public async Task<List<OpenDataFile>> AvailableAsync(DateTime runTime, int stepHours, CancellationToken cancel)
    {
        List<OpenDataFile> found = [];
        foreach (var file in OpenDataFile.OfStep(options.Source, runTime, stepHours, options.Resolution))
        {
            // The second file found is the control, under whichever of its names.
            if (await downloader.ExistsAsync(await MirrorsAsync(UrlOf(file), ".index", cancel), cancel))
                found.Add(file);
            if (found.Count != 1)
                break;
        }

        return found;
    }

    /// <summary>
    /// Appends the members' messages to the target, after any that it already holds whole. False if the file has no index.
    /// </summary>
    public async Task<bool> TryCopyAsync(Uri url, IReadOnlyList<string> variables, Stream target, CancellationToken cancel)
    {
        var (index, name) = (new MemoryStream(), Downloader.Redact(url.AbsoluteUri));
        if (!await downloader.TryCopyAsync(await MirrorsAsync(url, ".index", cancel), null, index, LargestIndexBytes, cancel))
            return false;
        var ranges = OpenDataIndex.Select(Path.ChangeExtension(name, ".index"), Encoding.UTF8.GetString(index.ToArray()), variables);
        if (ranges.Count == 0)
            throw new BadInputException($"{name}: its index lists no member's {string.Join(" or ", variables)}.");
        if (ranges.Sum(range => range.Length) > downloader.MaxBytes)
            throw new BadInputException($"{name}: the wanted messages are larger than the limit of {downloader.MaxBytes >> 20} MB.");

        long end = 0;
        var held = ranges.TakeWhile(range => (end += range.Length) <= target.Length).ToList();
        target.SetLength(target.Position = held.Sum(range => range.Length));
        foreach (var batch in ranges.Skip(held.Count).Chunk(RequestsAtOnce))
        {
            var mirrors = await MirrorsAsync(url, ".grib2", cancel);
            foreach (var message in await Task.WhenAll(batch.Select(range => MessageAsync(mirrors, range, name, cancel))))
                target.Write(message);
        }

        return true;
    }

    private async Task<byte[]> MessageAsync(List<Uri> mirrors, ByteRange range, string name, CancellationToken cancel)
    {
        var message = new MemoryStream((int)range.Length);
        // An index can be published a moment before its file.
        if (!await downloader.TryCopyAsync(mirrors, range, message, range.Length, cancel))
            throw new DownloadException($"{name}: the index is there, and the file is not.");
        return message.GetBuffer() is var bytes && bytes.AsSpan().StartsWith("GRIB"u8) && bytes.AsSpan().TrimEnd((byte)0).EndsWith("7777"u8)
            ? bytes
            : throw new BadInputException(
                $"{name}: the {range.Length} bytes at {range.Offset} are no GRIB message, so the index is not of this file."
            );
    }

    private async Task<List<Uri>> MirrorsAsync(Uri url, string extension, CancellationToken cancel)
    {
        if (!IsMirrored(url) || OpenDataFile.Parse(url.AbsolutePath) is not { } file)
            return [new Uri(Path.ChangeExtension(url.GetLeftPart(UriPartial.Path), extension) + url.Query)];
        List<Uri> mirrors = [];
        foreach (var (root, tokenUrl) in options.MirrorList())
        {
            var address = new Uri(root);
            if ((tokenUrl is null ? address.Query : await TokenAsync(tokenUrl, cancel)) is { } query)
                mirrors.Add(new Uri($"{address.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{file.Path}{extension}{query}"));
        }

        return mirrors.Count > 0 ? mirrors : throw new DownloadException("No mirror's token could be fetched.");
    }

    /// <summary>Null if there is none to be had now, so that the other mirrors still serve.</summary>
    private async Task<string?> TokenAsync(string tokenUrl, CancellationToken cancel)
    {
        if (tokens.TryGetValue(tokenUrl, out var known) && DateTime.UtcNow - known.Fetched < TokenLife)
            return known.Query;
        try
        {
            var reply = new MemoryStream();
            if (!await downloader.TryCopyAsync([new Uri(tokenUrl)], null, reply, 1 << 16, cancel))
                return null;
            return (tokens[tokenUrl] = ($"?{JsonElement.Parse(reply.ToArray()).GetProperty("token")}", DateTime.UtcNow)).Query;
        }
        catch (Exception error)
            when (error is DownloadException or BadInputException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }
}
