using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Polly;
using Polly.Retry;

namespace RainCast.Storage;

/// <summary>A store in one container, which is made on the first write. Give it a client whose own retries are off.</summary>
internal sealed class AzureBlobStore(BlobContainerClient container, TimeSpan firstRetryDelay) : IStore
{
    public const int Retries = 5;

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
                        !attempt.Context.CancellationToken.IsCancellationRequested
                            && attempt.Outcome.Exception
                                is RequestFailedException { Status: 0 or 408 or 429 or >= 500 }
                                    or IOException
                                    or HttpRequestException
                                    or OperationCanceledException
                    ),
            }
        )
        .Build();

    public string Location { get; } = container.Uri.GetLeftPart(UriPartial.Path);

    public Task<StoredBlob?> ReadAsync(string key, CancellationToken cancel) =>
        UnlessAbsentAsync(
            async token =>
            {
                var blob = (await Blob(key).DownloadContentAsync(token)).Value;
                return new StoredBlob(blob.Content.ToArray(), VersionOf(blob.Details.ETag));
            },
            cancel
        );

    public Task<string?> VersionAsync(string key, CancellationToken cancel) =>
        UnlessAbsentAsync(async token => VersionOf((await Blob(key).GetPropertiesAsync(cancellationToken: token)).Value.ETag), cancel);

    public Task<Stream?> OpenAsync(string key, CancellationToken cancel) =>
        UnlessAbsentAsync(async token => (await Blob(key).DownloadStreamingAsync(cancellationToken: token)).Value.Content, cancel);

    public async Task WriteAsync(string key, ReadOnlyMemory<byte> content, CancellationToken cancel) =>
        await retry.ExecuteAsync(token => UploadAsync(key, new BinaryData(content).ToStream(), null, token), cancel);

    public async Task<bool> TryWriteAsync(string key, ReadOnlyMemory<byte> content, string? version, CancellationToken cancel)
    {
        var conditions = version is null
            ? new BlobRequestConditions { IfNoneMatch = ETag.All }
            : new BlobRequestConditions { IfMatch = new ETag(version) };
        var attempts = 0;
        try
        {
            await retry.ExecuteAsync(
                token =>
                {
                    attempts++;
                    return UploadAsync(key, new BinaryData(content).ToStream(), conditions, token);
                },
                cancel
            );
            return true;
        }
        catch (RequestFailedException error) when (error.Status is 409 or 412 || (error.Status == 404 && version is not null))
        {
            // If the reply to an earlier attempt was lost, the conflict is with our own write.
            return attempts > 1 && await ReadAsync(key, cancel) is { } stored && content.Span.SequenceEqual(stored.Content);
        }
    }

    public async Task<bool> TryAddAsync(string key, Stream content, CancellationToken cancel)
    {
        try
        {
            await retry.ExecuteAsync(
                token => UploadAsync(key, content, new BlobRequestConditions { IfNoneMatch = ETag.All }, token),
                cancel
            );
            return true;
        }
        catch (RequestFailedException error) when (error.Status is 409 or 412)
        {
            return false;
        }
    }

    public async Task<IReadOnlyList<string>> ListAsync(string prefix, CancellationToken cancel) =>
        [.. (await ListVersionsAsync(prefix, cancel)).Select(blob => blob.Key)];

    public async Task<IReadOnlyList<(string Key, string Version)>> ListVersionsAsync(string prefix, CancellationToken cancel) =>
        await UnlessAbsentAsync(
            async token =>
            {
                List<(string Key, string Version)> blobs = [];
                await foreach (var blob in container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, token))
                    blobs.Add((blob.Name, VersionOf(blob.Properties.ETag.GetValueOrDefault())));
                blobs.Sort((one, other) => string.CompareOrdinal(one.Key, other.Key));
                return blobs;
            },
            cancel
        ) ?? [];

    public Task DeleteAsync(string key, CancellationToken cancel) =>
        UnlessAbsentAsync(token => Blob(key).DeleteAsync(cancellationToken: token), cancel);

    // A listing gives an ETag without the quotes that a header has.
    private static string VersionOf(ETag tag) => tag.ToString("H");

    private BlobClient Blob(string key) => container.GetBlobClient(StoreKey.Checked(key));

    private async ValueTask UploadAsync(string key, Stream content, BlobRequestConditions? conditions, CancellationToken cancel)
    {
        var options = new BlobUploadOptions
        {
            Conditions = conditions,
            HttpHeaders = new BlobHttpHeaders { ContentType = ContentType(key) },
        };
        Task SendAsync()
        {
            content.Position = 0;
            return Blob(key).UploadAsync(content, options, cancel);
        }

        try
        {
            await SendAsync();
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            await container.CreateIfNotExistsAsync(cancellationToken: cancel);
            await SendAsync();
        }
    }

    private async Task<T?> UnlessAbsentAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancel)
        where T : class
    {
        try
        {
            return await retry.ExecuteAsync(async token => await request(token), cancel);
        }
        catch (RequestFailedException error) when (error.Status == 404)
        {
            return null;
        }
    }

    private static string ContentType(string key) =>
        Path.GetExtension(key) switch
        {
            ".json" => "application/json",
            ".csv" => "text/csv; charset=utf-8",
            ".xml" => "application/cap+xml",
            ".atom" => "application/atom+xml",
            ".html" => "text/html; charset=utf-8",
            ".nc" => "application/x-netcdf",
            _ => "application/octet-stream",
        };
}
