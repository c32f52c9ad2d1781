using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Products;

namespace RainCast.Storage;

/// <summary>
/// Immutable products under <c>products/SOURCE/RUN/rN/</c>, their manifests, and <c>latest/SOURCE.json</c>. A revision from the future
/// counts as not published, also before <see cref="FutureRunMender"/> has set it aside.
/// </summary>
public sealed class ProductStore(IStore store)
{
    internal const string Root = "products/";
    private const string LatestRoot = "latest/";
    private const string ManifestName = "manifest.json";

    public static string ManifestKey(RunSummary run) => Folder(run) + ManifestName;

    /// <summary>By rising revision.</summary>
    public async Task<List<Manifest>> ManifestsAsync(string runId, CancellationToken cancel)
    {
        var manifests = await store.ReadAllAsync<Manifest>(await ManifestKeysAsync($"{Root}{runId}/", cancel), cancel);
        return [.. manifests.Where(manifest => !manifest.IsFromTheFuture).OrderBy(manifest => manifest.Run.Revision)];
    }

    /// <summary>A run's highest revision from the future, or 0. Clients have seen its number, so it is not to be used again.</summary>
    public async Task<int> LastRefusedRevisionAsync(string runId, CancellationToken cancel)
    {
        var prefix = $"{Root}{runId}/";
        // In this order, so that a manifest that is being moved is found in one of the two places.
        var inPlace = await store.ReadAllAsync<Manifest>(await ManifestKeysAsync(prefix, cancel), cancel);
        var setAside = await store.ReadAllAsync<Manifest>(await ManifestKeysAsync(FutureRunMender.RefusedKey(prefix), cancel), cancel);
        var refused = inPlace.Concat(setAside).Where(manifest => manifest.IsFromTheFuture);
        return refused.Select(manifest => manifest.Run.Revision).DefaultIfEmpty().Max();
    }

    /// <summary>Writes the files, then the manifest. Returns null if another writer took this revision first.</summary>
    public async Task<Manifest?> TryCommitAsync(
        Manifest draft,
        IEnumerable<(string Name, Stream Content)> contents,
        CancellationToken cancel
    )
    {
        // Writers with different content must not share keys, since either may win the manifest.
        var folder =
            Folder(draft.Run) + ContentHash.Brief($"{draft.Fingerprint}/{draft.Run.ModelVersion}/{string.Join('/', draft.Run.Notes)}");
        List<ProductFile> files = [];
        foreach (var (name, content) in contents)
        {
            var key = $"{folder}/{name}";
            content.Position = 0;
            var file = await ProductFile.OfAsync(name, key, content, Stream.Null, cancel);
            // The same figures need not be the same bytes, so the manifest describes what another writer left.
            if (!await store.TryAddAsync(key, content, cancel))
                file = await CopyStoredAsync(file, Stream.Null, cancel);
            if (file is null)
                return null;
            files.Add(file);
        }

        var manifest = draft with { Files = files };
        if (await store.TryWriteAsync(ManifestKey(draft.Run), Documents.Serialize(manifest), null, cancel))
            return manifest;
        var winner = await store.ReadAsync<Manifest>(ManifestKey(draft.Run), cancel);
        foreach (var file in files.Where(file => winner?.Files.All(kept => kept.Key != file.Key) == true))
            await store.DeleteAsync(file.Key, cancel);
        return null;
    }

    public async Task<byte[]> ReadFileAsync(Manifest manifest, string name, CancellationToken cancel)
    {
        var file = manifest.Files.Single(file => file.Name == name);
        var content = (await store.ReadAsync(file.Key, cancel))?.Content;
        return content is not null && ContentHash.Sha256(content) == file.Sha256 ? content : throw Damaged(file);
    }

    /// <summary>For files too large to hold. If it throws, what it wrote is not to be used.</summary>
    public async Task CopyFileAsync(ProductFile file, Stream target, CancellationToken cancel)
    {
        if (await CopyStoredAsync(file, target, cancel) != file)
            throw Damaged(file);
    }

    public async Task<PublishedRun> LoadAsync(Manifest manifest, CancellationToken cancel) =>
        PublishedRunFormat.Unpack(ManifestKey(manifest.Run), await ReadFileAsync(manifest, PublishedRunFormat.FileName, cancel));

    /// <summary>The ids of the runs that have a manifest, newest first. Those from the future are among them until set aside.</summary>
    public async Task<List<string>> RunIdsAsync(CancellationToken cancel) =>
        [
            .. (await ManifestKeysAsync(Root, cancel))
                .Select(key => key.Split('/'))
                .OrderByDescending(parts => parts[2], StringComparer.Ordinal)
                .Select(parts => $"{parts[1]}/{parts[2]}")
                .Distinct(),
        ];

    /// <summary>The last revision of each of the newest runs, newest first.</summary>
    /// <param name="source">Null is any source.</param>
    public async Task<List<Manifest>> NewestAsync(string? source, int count, CancellationToken cancel)
    {
        var ids = (await RunIdsAsync(cancel)).Where(id => source is null || id.Split('/')[0] == source);
        List<Manifest> newest = [];
        foreach (var batch in ids.Chunk(count))
        {
            var revisions = await Task.WhenAll(batch.Select(id => ManifestsAsync(id, cancel)));
            newest.AddRange(revisions.Select(manifests => manifests.LastOrDefault()).OfType<Manifest>());
            if (newest.Count >= count)
                return newest[..count];
        }

        return newest;
    }

    /// <summary>The newest run of each source, the newest first.</summary>
    public async Task<List<Latest>> AllLatestAsync(CancellationToken cancel)
    {
        var pointers = await store.ReadAllAsync<Latest>(await store.ListAsync(LatestRoot, cancel), cancel);
        var newest = await Task.WhenAll(pointers.Select(pointer => CorrectedAsync(pointer, cancel)));
        return [.. newest.OfType<Latest>().OrderByDescending(latest => latest.RunTime)];
    }

    public async Task<Latest?> LatestAsync(string source, CancellationToken cancel) =>
        await CorrectedAsync(await store.ReadAsync<Latest>(LatestKey(source), cancel), cancel);

    /// <summary>Moves <c>latest</c> to this revision, unless a newer one is published.</summary>
    public async Task AdvanceLatestAsync(RunSummary run, CancellationToken cancel)
    {
        var key = LatestKey(run.Source);
        var offered = Latest.Of(run);
        while (true)
        {
            var stored = await store.ReadAsync(key, cancel);
            var pointer = stored is null ? null : Documents.Parse<Latest>(key, stored.Content);
            var standing = await CorrectedAsync(pointer, cancel);
            var next = standing is null || offered.IsNewerThan(standing) ? offered : standing;
            if (next == pointer || await store.TryWriteAsync(key, Documents.Serialize(next), stored?.Version, cancel))
                return;
        }
    }

    /// <summary>Whether this revision's messages have all been sent.</summary>
    public async Task<bool> IsAnnouncedAsync(RunSummary run, CancellationToken cancel) =>
        await store.ReadAsync(AnnouncedKey(run), cancel) is not null;

    public Task MarkAnnouncedAsync(RunSummary run, CancellationToken cancel) =>
        store.WriteAsync(AnnouncedKey(run), "1"u8.ToArray(), cancel);

    /// <summary>
    /// Deletes every revision, and any files that a crashed writer left. Manifests go first, so no reader finds half a product.
    /// </summary>
    public async Task DeleteAsync(string runId, CancellationToken cancel)
    {
        foreach (var key in (await store.ListAsync($"{Root}{runId}/", cancel)).OrderBy(key => Path.GetFileName(key) != ManifestName))
            await store.DeleteAsync(key, cancel);
    }

    /// <summary>Also one from the future, wherever it is now, so that a message or an incident that names it can be judged.</summary>
    public async Task<Manifest?> ReadManifestAsync(string key, CancellationToken cancel) =>
        await store.ReadAsync<Manifest>(key, cancel) ?? await store.ReadAsync<Manifest>(FutureRunMender.RefusedKey(key), cancel);

    internal static string Folder(RunSummary run) => $"{Root}{run.RunId}/r{run.Revision}/";

    internal async Task<List<string>> ManifestKeysAsync(string prefix, CancellationToken cancel) =>
        [.. (await store.ListAsync(prefix, cancel)).Where(key => Path.GetFileName(key) == ManifestName)];

    /// <summary>The pointer if it is to a real run, and else the newest real run of its source.</summary>
    private async Task<Latest?> CorrectedAsync(Latest? pointer, CancellationToken cancel)
    {
        if (pointer is null || await IsRealAsync(pointer, cancel))
            return pointer;
        return await NewestAsync(pointer.Source, count: 1, cancel) is [var newest] ? Latest.Of(newest.Run) : null;
    }

    private async Task<bool> IsRealAsync(Latest pointer, CancellationToken cancel)
    {
        try
        {
            return await store.ReadAsync<Manifest>(pointer.Manifest, cancel) is { IsFromTheFuture: false };
        }
        catch (InvalidDataException)
        {
            // A damaged manifest is reported where it is used. It must not keep the next run from being published.
            return true;
        }
    }

    private async Task<ProductFile?> CopyStoredAsync(ProductFile file, Stream target, CancellationToken cancel)
    {
        await using var stored = await store.OpenAsync(file.Key, cancel);
        return stored is null ? null : await ProductFile.OfAsync(file.Name, file.Key, stored, target, cancel);
    }

    private static InvalidDataException Damaged(ProductFile file) =>
        new($"{file.Key} in the store is missing or does not match its checksum.");

    private static string AnnouncedKey(RunSummary run) => Folder(run) + "announced";

    private static string LatestKey(string source) => $"{LatestRoot}{source}.json";
}
