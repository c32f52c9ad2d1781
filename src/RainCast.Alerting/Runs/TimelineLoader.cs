using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Storage.Checking;
using RainCast.Storage.Observations;
using RainCast.Warnings;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Alerting.Runs;

/// <param name="Current">The runs that have a say, the newest first.</param>
internal sealed record TimelineRequest(RunShelf Shelf, List<Manifest> Current, int LongestHours, DateTime Now);

/// <param name="Coverage">Of each current run that could be read.</param>
/// <param name="Deleted">Where readings were deleted on purpose.</param>
internal sealed record TimelineInputs(List<Timeline> Timelines, List<Coverage> Coverage, List<Damage> Damage, List<GaugeSpan> Deleted);

/// <summary>Makes timelines from the store's runs and readings, and notes all that it could not read.</summary>
public sealed class TimelineLoader(IStore store, RecentRuns runs)
{
    /// <summary>Rules that name no hours take these until there is a run.</summary>
    private const int UsualWindowHours = 6;

    private readonly ObservationArchive archive = new(store);

    /// <summary>One run with the rain before it, as a page shows it. Null if it cannot be read.</summary>
    public async Task<Timeline?> OfRunAsync(Manifest manifest, int lookBackHours, DateTime now, CancellationToken cancel)
    {
        var inputs = await LoadAsync(new TimelineRequest(await RunShelf.ListAsync(store, cancel), [manifest], lookBackHours, now), cancel);
        return inputs.Timelines.Find(timeline => timeline.HasForecast);
    }

    internal async Task<TimelineInputs> LoadAsync(TimelineRequest request, CancellationToken cancel)
    {
        var inputs = new TimelineInputs([], [], [], []);
        var sources = await ReadCurrentAsync(request, cancel);
        inputs.Coverage.AddRange(sources.Select(source => Coverage.Of(source.Forecasts[0].Run)));
        if (sources.Count == 0 && await WithoutForecastAsync(request, inputs.Damage, cancel) is { } gaugesOnly)
            sources.Add(gaugesOnly);
        inputs.Damage.AddRange(request.Shelf.Damage());
        if (sources.Count == 0)
            return inputs;

        var first = sources.Min(source => source.FirstNeeded(request));
        var past = new Period(first.Date, request.Now + FutureRun.Tolerance);
        var readings = await ReadReadingsAsync(past, inputs.Damage, cancel);
        var findings = await OrDamageAsync(GaugeFindings.ReadAsync(store, cancel), past, inputs.Damage);
        var trust = findings?.Trust(_ => true) ?? GaugeTrust.WithoutFindings;
        inputs.Deleted.AddRange(await OrDamageAsync(DeletedReadings.ReadAsync(store, cancel), past, inputs.Damage) ?? []);
        foreach (var (summary, stations, forecasts) in sources)
        {
            // A source that is new, or has missed runs, must not take the rain that another saw fall for dry.
            var others = sources.Where(other => other.Summary.Source != summary.Source).SelectMany(other => other.Forecasts);
            var own = await archive.WithoutNamesakesAsync(readings, stations, cause => inputs.Damage.Add(new Damage(cause, past)), cancel);
            var gauges = new GaugeReports(own, trust) { From = past.Start };
            inputs.Timelines.Add(new Timeline(summary, stations, [.. forecasts, .. others], gauges, request.LongestHours, request.Now));
        }

        return inputs;
    }

    private async Task<List<SourceRuns>> ReadCurrentAsync(TimelineRequest request, CancellationToken cancel)
    {
        List<SourceRuns> sources = [];
        foreach (var manifest in request.Current)
        {
            if (await runs.WholeAsync(request.Shelf, manifest, cancel) is not { } forecast)
                continue;
            var source = new SourceRuns(manifest.Run, forecast.Run.Stations, [forecast]);
            source.Forecasts.AddRange(await runs.EarlierAsync(request.Shelf, forecast.Run, source.FirstNeeded(request), cancel));
            sources.Add(source);
        }

        return sources;
    }

    /// <summary>Measured rain is told even with no current run, at the stations of the last run or else of the store's list.</summary>
    private async Task<SourceRuns?> WithoutForecastAsync(TimelineRequest request, List<Damage> damage, CancellationToken cancel)
    {
        var last = (await request.Shelf.NewestAsync(request.Now + FutureRun.Tolerance, cancel)).FirstOrDefault();
        if (last is not null && await runs.WholeAsync(request.Shelf, last, cancel) is { } forecast)
            return new SourceRuns(last.Run, forecast.Run.Stations, []);
        var stations = await OrDamageAsync(new StationCatalog(store).ReadAsync(cancel), new Period(DateTime.MinValue, request.Now), damage);
        var standIn = StandInRun.Of("gauges", request.Now.NearestHour(), UsualWindowHours, "There is no forecast run.");
        return stations is [_, ..] ? new SourceRuns(last?.Run ?? standIn, stations, []) : null;
    }

    private async Task<List<GaugeReading>> ReadReadingsAsync(Period past, List<Damage> damage, CancellationToken cancel)
    {
        var days = await archive.ReadDaysAsync(past, cancel);
        foreach (var (day, _, cause) in days)
        {
            // A daily reading that ends on a day began on the day before.
            if (cause is not null)
                damage.Add(new Damage(cause, new Period(day.AddDays(-1), day.AddDays(1))));
        }

        return [.. days.SelectMany(day => day.Readings)];
    }

    /// <summary>Null if the document is damaged, which is then noted for all of the past.</summary>
    private static async Task<T?> OrDamageAsync<T>(Task<T> reading, Period past, List<Damage> damage)
        where T : class
    {
        try
        {
            return await reading;
        }
        catch (InvalidDataException error)
        {
            damage.Add(new Damage(error.Message, past));
            return null;
        }
    }

    /// <param name="Forecasts">The current run and those before it. Empty if only the gauges are left to go by.</param>
    private sealed record SourceRuns(RunSummary Summary, IReadOnlyList<Station> Stations, List<RunForecast> Forecasts)
    {
        public DateTime FirstNeeded(TimelineRequest request) =>
            Timeline.FirstNeeded(Forecasts.Count > 0 ? Summary : Summary with { RunTime = request.Now }, request.LongestHours, request.Now);
    }
}
