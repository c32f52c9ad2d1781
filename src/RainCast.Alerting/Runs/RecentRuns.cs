using Microsoft.Extensions.Caching.Memory;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Storage;
using RainCast.Warnings.Rules;

namespace RainCast.Alerting.Runs;

/// <summary>Loads published runs, whole or only their starts, and keeps them for a while.</summary>
public sealed class RecentRuns(IStore store) : IDisposable
{
    private const long MostValues = 48_000_000;

    /// <summary>An earlier run is kept this far past the next one's time, for the windows that a partial next run lacks.</summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromHours(18);

    private readonly MemoryCache loaded = new(new MemoryCacheOptions { SizeLimit = MostValues });

    /// <summary>What the newest runs cover, however old they are. Empty if none has been published.</summary>
    public async Task<List<Coverage>> CoverageAsync(DateTime now, Action<string> onDamaged, CancellationToken cancel)
    {
        var shelf = await RunShelf.ListAsync(store, cancel);
        List<Coverage> coverage = [];
        if (await shelf.NewestAsync(now + FutureRun.Tolerance, cancel) is [var newest, ..])
        {
            var newestTime = newest.Run.RunTime.UtcDateTime;
            foreach (var manifest in await shelf.CurrentAsync(newestTime, newestTime, cancel))
            {
                if (await WholeAsync(shelf, manifest, cancel) is { } forecast)
                    coverage.Add(Coverage.Of(forecast.Run));
            }
        }

        foreach (var damage in shelf.Damage())
            onDamaged(damage.Cause);
        return coverage;
    }

    public void Dispose() => loaded.Dispose();

    /// <summary>Null if the run cannot be read, which the shelf then knows.</summary>
    internal async Task<RunForecast?> WholeAsync(RunShelf shelf, Manifest manifest, CancellationToken cancel) =>
        (await LoadAsync(shelf, manifest, null, cancel))?.Forecast;

    /// <summary>The runs before this one, back to a time, the newest first. One that outlasts the newer ones is whole.</summary>
    internal async Task<List<RunForecast>> EarlierAsync(RunShelf shelf, EnsembleRun run, DateTime since, CancellationToken cancel)
    {
        var next = run.RunTime;
        var reach = EndOf(run);
        List<RunForecast> earlier = [];
        foreach (var manifest in await shelf.BeforeAsync(run.Source, new Period(since, next), cancel))
        {
            var part = await LoadAsync(shelf, manifest, next + Overlap, cancel);
            if (part?.End > reach && run.RunTime - manifest.Run.RunTime <= RunAges.LongestLag)
            {
                reach = part.End;
                part = await LoadAsync(shelf, manifest, null, cancel);
            }

            if (part is not null)
                earlier.Add(part.Forecast);
            next = manifest.Run.RunTime.UtcDateTime;
        }

        return earlier;
    }

    private static DateTime EndOf(EnsembleRun run) => run.Windows is [.., var last] ? run.EndOf(last) : run.RunTime;

    /// <param name="until">Windows that start at or after this are dropped.</param>
    private async Task<LoadedRun?> LoadAsync(RunShelf shelf, Manifest manifest, DateTime? until, CancellationToken cancel)
    {
        var key = (manifest.Files[0].Sha256, until);
        if (loaded.Get<LoadedRun>(key) is { } known)
            return known;
        try
        {
            var whole = loaded.Get<LoadedRun>((key.Sha256, (DateTime?)null))?.Forecast
                ?? (await new ProductStore(store).LoadAsync(manifest, cancel)).Forecast;
            var run = whole.Run;
            var count = run.Windows.Count(window => until is null || run.EndOf(window).AddHours(-run.WindowHours) < until);
            var forecast = new RunForecast(run with { Windows = [.. run.Windows.Take(count)] }, whole.Calibrated[..count]);
            var size = Math.Min(MostValues, forecast.Run.Windows.Sum(window => (long)window.Values.Length));
            var keptFor = until is null ? TimeSpan.FromHours(2) : TimeSpan.FromHours(13);
            var entry = new MemoryCacheEntryOptions { Size = size, SlidingExpiration = keptFor };
            return loaded.Set(key, new LoadedRun(forecast, EndOf(run)), entry);
        }
        catch (InvalidDataException error)
        {
            shelf.NoteUnreadable(manifest.Run, error.Message);
            return null;
        }
    }

    /// <param name="End">Where the whole run ends.</param>
    private sealed record LoadedRun(RunForecast Forecast, DateTime End);
}
