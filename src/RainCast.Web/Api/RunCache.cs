using System.Text.RegularExpressions;
using Microsoft.Extensions.Caching.Memory;
using RainCast.Core.Products;
using RainCast.Storage;

namespace RainCast.Web.Api;

/// <summary>
/// Finds the run that a request names, and keeps the last few loaded. A revision never changes, so nothing here goes stale.
/// </summary>
internal sealed partial class RunCache(ProductStore products, LeadingSource leading) : IDisposable
{
    private const long MostValues = 32_000_000;

    private readonly MemoryCache loaded = new(new MemoryCacheOptions { SizeLimit = MostValues });
    private readonly SemaphoreSlim loading = new(1);

    /// <param name="runId">Null is the newest run of the leading source.</param>
    public async Task<Manifest> ManifestAsync(string? runId, CancellationToken cancel)
    {
        if (runId is null)
        {
            var latest = await leading.LatestAsync(cancel) ?? throw Problems.NotFound("No run has been published yet.");
            return await products.ReadableAsync(latest, cancel);
        }

        return (RunId().IsMatch(runId) ? (await products.ManifestsAsync(runId, cancel)).LastOrDefault() : null)
            ?? throw Problems.NotFound("There is no such run. See /v1/runs.");
    }

    public async Task<PublishedRun> LoadAsync(string? runId, CancellationToken cancel)
    {
        var manifest = await ManifestAsync(runId, cancel);
        var key = manifest.Files[0].Key;
        if (loaded.Get<PublishedRun>(key) is { } known)
            return known;
        // One at a time, so that a crowd of callers cannot fill the worker's memory.
        await loading.WaitAsync(cancel);
        try
        {
            var run = loaded.Get<PublishedRun>(key) ?? await products.LoadAsync(manifest, cancel);
            var size = Math.Min(MostValues, run.Forecast.Run.Windows.Sum(window => (long)window.Values.Length));
            return loaded.Set(key, run, new MemoryCacheEntryOptions { Size = size, SlidingExpiration = TimeSpan.FromMinutes(20) });
        }
        finally
        {
            loading.Release();
        }
    }

    public void Dispose()
    {
        loaded.Dispose();
        loading.Dispose();
    }

    [GeneratedRegex(@"^[a-z0-9-]{1,40}/[0-9]{8}T[0-9]{4}Z\z")]
    private static partial Regex RunId();
}
