using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;

namespace RainCast.Storage;

/// <summary>One revision of a run. Its products exist for readers once this does.</summary>
/// <param name="Fingerprint">Of the input and the settings.</param>
/// <param name="Fullness">How many fields the input had.</param>
/// <param name="ChampionFailed">The champion was passed over, for an earlier one or for the raw ensemble.</param>
public sealed record Manifest(
    int FormatVersion,
    RunSummary Run,
    DateTime PublishedAt,
    string Fingerprint,
    long Fullness,
    bool ChampionFailed,
    IReadOnlyList<ProductFile> Files
)
{
    /// <summary>It was published before its run can have been made. That stays so when the clock has passed its run time.</summary>
    [JsonIgnore]
    public bool IsFromTheFuture => FutureRun.Is(Run.RunTime.UtcDateTime, PublishedAt);
}

/// <summary>Points to the newest run of a source.</summary>
public sealed record Latest(int FormatVersion, string RunId, DateTimeOffset RunTime, int Revision, string Manifest);

/// <summary>Immutable products under <c>products/SOURCE/RUN/rN/</c>, their manifests, and <c>latest/SOURCE.json</c>.</summary>
public sealed class ProductStore(IStore store)
{
    private const string Root = "products/";
    private const string LatestRoot = "latest/";
    private const string ManifestName = "manifest.json";

    public static string ManifestKey(RunSummary run) => Folder(run) + ManifestName;

    /// <summary>By rising revision.</summary>
    public async Task<List<Manifest>> ManifestsAsync(string runId, CancellationToken cancel)
    {
        var keys = (await store.ListAsync($"{Root}{runId}/", cancel)).Where(key => Path.GetFileName(key) == ManifestName);
        return [.. (await store.ReadAllAsync<Manifest>(keys, cancel)).OrderBy(manifest => manifest.Run.Revision)];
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

    /// <summary>The ids of the published runs, newest first.</summary>
    public async Task<List<string>> RunIdsAsync(CancellationToken cancel) =>
        [
            .. (await store.ListAsync(Root, cancel))
                .Select(key => key.Split('/'))
                .Where(parts => parts[^1] == ManifestName)
                .OrderByDescending(parts => parts[2], StringComparer.Ordinal)
                .Select(parts => $"{parts[1]}/{parts[2]}")
                .Distinct(),
        ];

    /// <summary>The newest run of each source, the newest first.</summary>
    public async Task<List<Latest>> AllLatestAsync(CancellationToken cancel) =>
        [
            .. (await store.ReadAllAsync<Latest>(await store.ListAsync(LatestRoot, cancel), cancel)).OrderByDescending(latest =>
                latest.RunTime
            ),
        ];

    public Task<Latest?> LatestAsync(string source, CancellationToken cancel) => store.ReadAsync<Latest>(LatestKey(source), cancel);

    /// <summary>Moves <c>latest</c> to this revision, unless it already points to a newer one.</summary>
    public Task AdvanceLatestAsync(RunSummary run, CancellationToken cancel) =>
        store.UpdateAsync<Latest>(
            LatestKey(run.Source),
            now =>
                now is not null && (now.RunTime, now.Revision).CompareTo((run.RunTime, run.Revision)) >= 0
                    ? null
                    : new Latest(1, run.RunId, run.RunTime, run.Revision, ManifestKey(run)),
            cancel
        );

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

    public Task<Manifest?> ReadManifestAsync(string key, CancellationToken cancel) => store.ReadAsync<Manifest>(key, cancel);

    private async Task<ProductFile?> CopyStoredAsync(ProductFile file, Stream target, CancellationToken cancel)
    {
        await using var stored = await store.OpenAsync(file.Key, cancel);
        return stored is null ? null : await ProductFile.OfAsync(file.Name, file.Key, stored, target, cancel);
    }

    private static InvalidDataException Damaged(ProductFile file) =>
        new($"{file.Key} in the store is missing or does not match its checksum.");

    private static string Folder(RunSummary run) => $"{Root}{run.RunId}/r{run.Revision}/";

    private static string AnnouncedKey(RunSummary run) => Folder(run) + "announced";

    private static string LatestKey(string source) => $"{LatestRoot}{source}.json";
}
