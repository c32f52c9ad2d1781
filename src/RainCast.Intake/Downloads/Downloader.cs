using System.Net;
using System.Net.Http.Headers;
using System.Text.RegularExpressions;
using Polly;
using Polly.Retry;
using RainCast.Core;

namespace RainCast.Intake.Downloads;

public readonly record struct ByteRange(long Offset, long Length);

/// <param name="IdleTimeout">A request that gives nothing for this long is tried again.</param>
public sealed record DownloadSettings(long MaxBytes, TimeSpan FirstRetryDelay, TimeSpan IdleTimeout, int Retries = 7);

/// <summary>HTTP downloads that retry, go on where they broke off, and change mirror. They follow no redirects.</summary>
public sealed partial class Downloader(DownloadSettings settings) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly HttpClient http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { { "User-Agent", "RainCast.Ops" } },
    };

    private readonly ResiliencePipeline retry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                MaxRetryAttempts = settings.Retries,
                Delay = settings.FirstRetryDelay,
                MaxDelay = LongestWait,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                ShouldHandle = new PredicateBuilder().Handle<DownloadException>(),
                DelayGenerator = attempt => ValueTask.FromResult((attempt.Outcome.Exception as DownloadException)?.RetryAfter),
            }
        )
        .Build();

    private volatile string? lastGoodServer;

    public long MaxBytes => settings.MaxBytes;

    /// <summary>A location as it may be shown: without a URL's password or query, which can hold a token.</summary>
    public static string Redact(string location) =>
        location.Contains("://", StringComparison.Ordinal) ? UserInfo().Replace(location, "://").Split('?', '#')[0] : location;

    /// <summary>Appends the file or range to the target. Returns false if no mirror has it.</summary>
    public Task<bool> TryCopyAsync(IReadOnlyList<Uri> mirrors, ByteRange? range, Stream target, long maxBytes, CancellationToken cancel) =>
        TransferAsync(mirrors, new Transfer(range, target, maxBytes), cancel);

    /// <summary>Whether any mirror has the file, at the cost of one byte.</summary>
    public Task<bool> ExistsAsync(IReadOnlyList<Uri> mirrors, CancellationToken cancel) => TransferAsync(mirrors, null, cancel);

    public void Dispose() => http.Dispose();

    private async Task<bool> TransferAsync(IReadOnlyList<Uri> mirrors, Transfer? transfer, CancellationToken cancel)
    {
        return await retry.ExecuteAsync(
            async token =>
            {
                List<Exception> failures = [];
                foreach (var url in mirrors.OrderBy(url => url.Authority != lastGoodServer))
                {
                    try
                    {
                        if (!await TryOnceAsync(url, transfer, token))
                            continue;
                        lastGoodServer = url.Authority;
                        return true;
                    }
                    catch (Exception error) when (error is DownloadException or BadInputException)
                    {
                        failures.Add(error);
                    }
                }

                // Only a fault that may pass is worth another round.
                return failures.Count == 0
                    ? false
                    : throw failures.OfType<DownloadException>().MaxBy(failure => failure.RetryAfter) ?? failures[0];
            },
            cancel
        );
    }

    private async Task<bool> TryOnceAsync(Uri url, Transfer? transfer, CancellationToken cancel)
    {
        var name = Redact(url.AbsoluteUri);
        using var idle = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            idle.CancelAfter(settings.IdleTimeout);
            using var request = new HttpRequestMessage(HttpMethod.Get, url)
            {
                Headers = { Range = transfer is null ? new RangeHeaderValue(0, 0) : transfer.Remaining },
            };
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, idle.Token);
            var status = (int)response.StatusCode;
            if (response.StatusCode == HttpStatusCode.NotFound)
                return false;
            if (status is 408 or 429 or >= 500)
                throw new DownloadException($"{name}: the server answered {status}.", WaitAskedBy(response.Headers.RetryAfter));
            if (status is not (200 or 206))
                throw new BadInputException(
                    $"{name}: the server answered {status}{(status is >= 300 and < 400 ? ", and redirects are not followed" : "")}."
                );
            if (transfer is null)
                return true;

            transfer.Begin(name, response);
            await using var body = await response.Content.ReadAsStreamAsync(idle.Token);
            var buffer = new byte[1 << 16];
            for (int read; (read = await body.ReadAsync(buffer, idle.Token)) > 0; idle.CancelAfter(settings.IdleTimeout))
                transfer.Write(name, buffer.AsSpan(0, read));
            return transfer.IsWhole ? true : throw new DownloadException($"{name}: the reply ended early.");
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException or (IOException and not DownloadException)
                && !cancel.IsCancellationRequested
            )
        {
            throw new DownloadException(
                $"{name}: {(error is OperationCanceledException ? "the server stopped answering." : error.Message)}"
            );
        }
    }

    private static TimeSpan? WaitAskedBy(RetryConditionHeaderValue? header) =>
        (header?.Delta ?? header?.Date - DateTimeOffset.UtcNow) is { Ticks: > 0 } wait ? (wait < LongestWait ? wait : LongestWait) : null;

    [GeneratedRegex("://[^/?#]*@")]
    private static partial Regex UserInfo();
}

/// <summary>A download failed in a way that may pass.</summary>
public sealed class DownloadException(string message, TimeSpan? retryAfter = null) : IOException(message)
{
    public TimeSpan? RetryAfter => retryAfter;
}
