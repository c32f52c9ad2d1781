using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Polly;

namespace RainCast.Storage.Backends;

/// <summary>One upload. A large one goes in blocks, so that the timeout and the retries apply to each block and not to the whole.</summary>
internal sealed class BlobUploader(BlockBlobClient blob, BlobRequestConditions? conditions, ResiliencePipeline retry)
{
    /// <summary>Within the 30 s of one request on a line of 35 kB/s.</summary>
    public const int BlockBytes = 1 << 20;

    private const int MostStagings = 3;

    private readonly BlobHttpHeaders headers = new() { ContentType = ContentType(blob.Name) };

    /// <summary>The write was retried after a fault, so a conflict may be with an attempt whose reply was lost.</summary>
    public bool WasRepeated { get; private set; }

    public async Task<ETag> SendAsync(Stream content, CancellationToken cancel)
    {
        if (content.Length <= BlockBytes)
            return await SendWholeAsync(content, cancel);
        for (var staging = 1; ; staging++)
        {
            try
            {
                var blocks = await StageAsync(content, cancel);
                var options = new CommitBlockListOptions { Conditions = conditions, HttpHeaders = headers };
                return await CommitAsync(token => blob.CommitBlockListAsync(blocks, options, token), cancel);
            }
            catch (RequestFailedException error) when (AzureErrors.IsLostBlocks(error) && staging < MostStagings)
            {
                // The next commit tells whether the race is lost.
            }
        }
    }

    private Task<ETag> SendWholeAsync(Stream content, CancellationToken cancel)
    {
        var options = new BlobUploadOptions { Conditions = conditions, HttpHeaders = headers };
        return CommitAsync(
            token =>
            {
                content.Position = 0;
                return blob.UploadAsync(content, options, token);
            },
            cancel
        );
    }

    private async Task<List<string>> StageAsync(Stream content, CancellationToken cancel)
    {
        List<string> blocks = [];
        var buffer = new byte[BlockBytes];
        content.Position = 0;
        while (content.Position < content.Length)
        {
            var length = await content.ReadAtLeastAsync(buffer, BlockBytes, throwOnEndOfStream: false, cancel);
            // Random, so that two writers of one blob never mix their blocks.
            var id = Convert.ToBase64String(Guid.NewGuid().ToByteArray());
            await retry.ExecuteAsync(
                async token => await blob.StageBlockAsync(id, new MemoryStream(buffer, 0, length), cancellationToken: token),
                cancel
            );
            blocks.Add(id);
        }

        return blocks;
    }

    private async Task<ETag> CommitAsync(Func<CancellationToken, Task<Response<BlobContentInfo>>> request, CancellationToken cancel)
    {
        var attempts = 0;
        var response = await retry.ExecuteAsync(
            async token =>
            {
                attempts++;
                WasRepeated |= attempts > 1;
                return await request(token);
            },
            cancel
        );
        return response.Value.ETag;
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
