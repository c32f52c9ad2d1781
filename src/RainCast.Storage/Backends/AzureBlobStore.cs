using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Polly;
using Polly.Retry;

namespace RainCast.Storage.Backends;

/// <summary>
/// A store in one container. The first write makes it, but one that has been seen is never made again: an empty store in its place
/// would read as "no warning". Give it a client whose own retries are off.
/// </summary>
internal sealed class AzureBlobStore(BlobContainerClient container, TimeSpan firstRetryDelay, bool mustExist) : IStore
{
    public const int Retries = 5;

    private readonly BlobMemory memory = new();

    private readonly ResiliencePipeline retry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                MaxRetryAttempts = Retries,
                Delay = firstRetryDelay,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                ShouldHandle = attempt =>
                    ValueTask.FromResult(
                        !attempt.Context.CancellationToken.IsCancellationRequested && AzureErrors.IsTransient(attempt.Outcome.Exception)
                    ),
            }
        )
        .Build();

    private volatile bool isExpected = mustExist;
    private volatile bool couldNotCreate;

    public string Location { get; } = container.Uri.GetLeftPart(UriPartial.Path);

    public async Task<StoredBlob?> ReadAsync(string key, CancellationToken cancel)
    {
        var response = await UnlessAbsentAsync(key, token => Blob(key).DownloadContentAsync(token), cancel);
        return response is null ? null : new StoredBlob(response.Value.Content.ToArray(), VersionOf(response.Value.Details.ETag));
    }

    public async Task<StoredBlob?> ReadListedAsync(ListedBlob listed, CancellationToken cancel)
    {
        if (memory.Find(listed) is { } known)
            return known;
        var blob = await ReadAsync(listed.Key, cancel);
        if (blob is not null)
            memory.Keep(listed.Key, blob.Content, blob.Version);
        return blob;
    }

    public async Task<string?> VersionAsync(string key, CancellationToken cancel)
    {
        var response = await UnlessAbsentAsync(key, token => Blob(key).GetPropertiesAsync(cancellationToken: token), cancel);
        return response is null ? null : VersionOf(response.Value.ETag);
    }

    public async Task<Stream?> OpenAsync(string key, CancellationToken cancel)
    {
        var response = await UnlessAbsentAsync(key, token => Blob(key).DownloadStreamingAsync(cancellationToken: token), cancel);
        return response?.Value.Content;
    }

    public async Task WriteAsync(string key, ReadOnlyMemory<byte> content, CancellationToken cancel)
    {
        var uploader = new BlobUploader(Blob(key), null, retry);
        if (await UploadAsync(key, uploader, new BinaryData(content).ToStream(), cancel) is null)
            throw StoreFaults.Failed($"The store {Location} reported a conflict for {key}, which was written without a condition.");
    }

    public async Task<bool> TryWriteAsync(string key, ReadOnlyMemory<byte> content, string? version, CancellationToken cancel)
    {
        var uploader = new BlobUploader(Blob(key), StillAt(version), retry);
        if (await UploadAsync(key, uploader, new BinaryData(content).ToStream(), cancel) is { } written)
        {
            memory.Keep(key, content.Span, written);
            return true;
        }

        return uploader.WasRepeated && await ReadAsync(key, cancel) is { } stored && content.Span.SequenceEqual(stored.Content);
    }

    public async Task<bool> TryAddAsync(string key, Stream content, CancellationToken cancel) =>
        await UploadAsync(key, new BlobUploader(Blob(key), StillAt(null), retry), content, cancel) is not null;

    public async Task<IReadOnlyList<string>> ListAsync(string prefix, CancellationToken cancel) =>
        [.. (await ListVersionsAsync(prefix, cancel)).Select(blob => blob.Key)];

    public async Task<IReadOnlyList<ListedBlob>> BrowseAsync(string prefix, CancellationToken cancel) =>
        [.. (await ListVersionsAsync(prefix, cancel)).Select(blob => new ListedBlob(blob.Key, blob.Version))];

    public async Task<IReadOnlyList<(string Key, string Version)>> ListVersionsAsync(string prefix, CancellationToken cancel)
    {
        async Task<List<(string Key, string Version)>> ListAllAsync(CancellationToken token)
        {
            List<(string Key, string Version)> blobs = [];
            await foreach (var blob in container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, token))
                blobs.Add((blob.Name, VersionOf(blob.Properties.ETag.GetValueOrDefault())));
            blobs.Sort((one, other) => string.CompareOrdinal(one.Key, other.Key));
            return blobs;
        }

        return await UnlessAbsentAsync($"{prefix}*", ListAllAsync, cancel) ?? [];
    }

    public Task DeleteAsync(string key, CancellationToken cancel) =>
        UnlessAbsentAsync(key, token => Blob(key).DeleteAsync(cancellationToken: token), cancel);

    // A listing gives an ETag without the quotes that a header has.
    private static string VersionOf(ETag tag) => tag.ToString("H");

    private static BlobRequestConditions StillAt(string? version) =>
        version is null ? new BlobRequestConditions { IfNoneMatch = ETag.All } : new BlobRequestConditions { IfMatch = new ETag(version) };

    private static bool IsFault(Exception error, CancellationToken cancel) =>
        !cancel.IsCancellationRequested
        && error is not StoreException
        && (error is RequestFailedException || AzureErrors.IsTransient(error));

    private BlockBlobClient Blob(string key) => container.GetBlockBlobClient(StoreKey.Checked(key));

    /// <returns>The new version, or null if another writer came first.</returns>
    private async Task<string?> UploadAsync(string key, BlobUploader uploader, Stream content, CancellationToken cancel)
    {
        // Taken before the request, since another may make the container while this one is under way.
        var mayCreate = !isExpected;
        try
        {
            var tag = await uploader.SendAsync(content, cancel);
            isExpected = true;
            return VersionOf(tag);
        }
        catch (RequestFailedException error) when (AzureErrors.IsLostRace(error))
        {
            isExpected = true;
            return null;
        }
        catch (RequestFailedException error) when (AzureErrors.IsAbsentContainer(error))
        {
            if (!mayCreate)
                throw StoreFaults.Absent(Location);
            await CreateAsync(key, cancel);
            return await UploadAsync(key, uploader, content, cancel);
        }
        catch (Exception error) when (IsFault(error, cancel))
        {
            couldNotCreate = true;
            throw AzureErrors.Fault(Location, key, error);
        }
    }

    private async Task CreateAsync(string key, CancellationToken cancel)
    {
        try
        {
            await retry.ExecuteAsync(async token => await container.CreateIfNotExistsAsync(cancellationToken: token), cancel);
            isExpected = true;
        }
        catch (Exception error) when (IsFault(error, cancel))
        {
            couldNotCreate = true;
            throw AzureErrors.Fault(Location, $"{key}, whose container does not exist", error);
        }
    }

    private async Task<T?> UnlessAbsentAsync<T>(string key, Func<CancellationToken, Task<T>> request, CancellationToken cancel)
        where T : class
    {
        var mayBeNew = !isExpected && !couldNotCreate;
        try
        {
            var answer = await retry.ExecuteAsync(async token => await request(token), cancel);
            isExpected = true;
            return answer;
        }
        catch (RequestFailedException error) when (AzureErrors.IsAbsentBlob(error))
        {
            isExpected = true;
            return null;
        }
        catch (RequestFailedException error) when (AzureErrors.IsAbsentContainer(error))
        {
            return mayBeNew ? null : throw StoreFaults.Absent(Location);
        }
        catch (Exception error) when (IsFault(error, cancel))
        {
            throw AzureErrors.Fault(Location, key, error);
        }
    }
}
