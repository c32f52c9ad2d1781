using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Observations.Checking;

namespace RainCast.Storage.Checking;

/// <summary>A finding holds for the forecasts that it was made against, so that one source's fault costs no other its gauges.</summary>
public sealed record SeriesFinding(ArchiveSeries Series, GaugeFinding Finding);

/// <summary>What the check of the gauges has found, and what an operator has overruled.</summary>
public sealed record GaugeFindings(int FormatVersion, IReadOnlyList<SeriesFinding> Found, IReadOnlyList<GaugeFinding> Overruled)
{
    public const string Key = "archive/gauge-findings.json";

    private static readonly GaugeFindings None = new(1, [], []);

    public static async Task<GaugeFindings> ReadAsync(IStore store, CancellationToken cancel) =>
        await store.ReadAsync<GaugeFindings>(Key, cancel) ?? None;

    /// <summary>The findings that are not overruled.</summary>
    public List<SeriesFinding> Standing() => [.. Found.Where(one => !Overruled.Any(one.Finding.IsSameFaultAs))];

    /// <summary>Whether readings are believed, by the findings that were made against these series.</summary>
    public GaugeTrust Trust(Func<ArchiveSeries, bool> isOfSeries) =>
        new(Standing().Where(one => isOfSeries(one.Series)).Select(one => one.Finding));

    /// <summary>Gives a function that takes the faulty stretches out of a run's observations.</summary>
    public Action<EnsembleRun> Screen()
    {
        var trusts = Standing().GroupBy(one => one.Series, one => one.Finding).ToDictionary(same => same.Key, same => new GaugeTrust(same));
        return run =>
        {
            if (trusts.TryGetValue(new ArchiveSeries(run.Source, run.WindowHours), out var trust))
                ForgetDoubted(run, trust);
        };
    }

    internal static void Forget(EnsembleRun run, int place, Period stretch)
    {
        foreach (var window in run.Windows)
        {
            var end = run.EndOf(window);
            if (stretch.Overlaps(new Period(end.AddHours(-run.WindowHours), end)))
                window.ObservedMm[place] = float.NaN;
        }
    }

    /// <summary>A store in which nothing was ever found gets no document.</summary>
    internal static async Task<GaugeFindings> UpdateAsync(IStore store, Func<GaugeFindings, GaugeFindings> change, CancellationToken cancel)
    {
        var next = None;
        await store.UpdateAsync<GaugeFindings>(
            Key,
            stored =>
            {
                next = change(stored ?? None);
                return stored is null && next.Found.Count == 0 ? null : next;
            },
            cancel
        );
        return next;
    }

    /// <summary>With what was found in a period, in place of what was known of it.</summary>
    internal GaugeFindings With(Period judged, IEnumerable<SeriesFinding> found)
    {
        var joined = Found
            .Where(one => !one.Finding.Reach.Overlaps(judged))
            .Concat(found)
            .GroupBy(one => one.Series, one => one.Finding)
            .SelectMany(series => GaugeFinding.Joined(series).Select(finding => new SeriesFinding(series.Key, finding)));
        return this with { Found = [.. joined] };
    }

    private static void ForgetDoubted(EnsembleRun run, GaugeTrust trust)
    {
        foreach (var (index, station) in run.Stations.Index().Where(station => trust.HasFindingsAt(station.Item.Id)))
        {
            foreach (var window in run.Windows)
            {
                if (!trust.Believes(new GaugeReading(station.Id, run.EndOf(window), run.WindowHours, window.ObservedMm[index])))
                    window.ObservedMm[index] = float.NaN;
            }
        }
    }
}
