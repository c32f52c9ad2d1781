using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Core.Totals;

namespace RainCast.Warnings.Timelines;

/// <summary>What the gauges have reported, and how far it is believed.</summary>
public sealed record GaugeReports(IEnumerable<GaugeReading> Readings, GaugeTrust Trust)
{
    public static GaugeReports None { get; } = new([], GaugeTrust.WithoutFindings);

    /// <summary>The time from which the readings were loaded.</summary>
    public DateTime From { get; init; }
}

/// <summary>
/// One source's rain on one axis of whole hours, from some days ago to the end of its longest current run. An hour comes from the
/// gauge, else from the newest run that has it, else it is unknown. <see cref="At"/> gives a station's part.
/// </summary>
public sealed class Timeline
{
    /// <summary>A gauge's clock can be a little ahead of ours. A reading that ends later than this has not happened.</summary>
    private static readonly TimeSpan GaugeLead = TimeSpan.FromMinutes(15);

    /// <summary>A warning that has just ended still stands, and is judged by the day before it too.</summary>
    private static readonly int PastHours = (int)(StormTimes.Slack + StormTimes.DrySpell).TotalHours;

    private readonly DateTime start;
    private readonly int shortestStepHours;
    private readonly GaugeReports gauges;
    private readonly ILookup<int?, IGrouping<string, GaugeReading>> gaugesByStation;
    private readonly Dictionary<string, int> stationIndexes;

    /// <param name="run">The source's newest. It need not be among the forecasts, where only the gauges are left to go by.</param>
    /// <param name="forecasts">The run's own first, and then those that may fill in for it, the best first.</param>
    /// <param name="longestHours">The longest total that will be asked for.</param>
    public Timeline(
        RunSummary run,
        IReadOnlyList<Station> stations,
        IReadOnlyList<RunForecast> forecasts,
        GaugeReports gauges,
        int longestHours,
        DateTime now
    )
    {
        Run = run;
        Stations = stations;
        Now = now;
        var origin = forecasts.Count > 0 ? forecasts[0].Run.RunTime : now.NearestHour();
        start = origin.AddHours(-Math.Max(longestHours, run.WindowHours) - PastHours - 1);
        var onTheAxis = forecasts.Where(forecast => forecast.Run.Windows.Count > 0 && forecast.Run.RunTime.Minute == origin.Minute);
        Runs = [.. onTheAxis.Select(forecast => new RunSteps(forecast, HourOf(forecast.Run.RunTime)))];
        ScenarioCount = Scenarios.CountFor(Runs.Count > 0 ? Runs[0].Members.Length : 1);
        Ends = [.. AllEnds().Where(end => end > HourOf(now) - PastHours).Distinct().Order()];
        FirstAhead = Ends.Count(end => TimeOf(end) <= now);
        shortestStepHours = Ends.Zip(Ends.Skip(1), (end, next) => next - end).DefaultIfEmpty(1).Min();
        Hours = Math.Max(Ends.LastOrDefault(), HourOf(now) + 2);

        var ids = new StationIds(stations);
        this.gauges = gauges;
        gaugesByStation = gauges
            .Readings.Where(reading => reading.End <= now + GaugeLead)
            .GroupBy(reading => reading.StationId)
            .ToLookup(gauge => ids.PlaceOf(gauge.Key));
        stationIndexes = stations.Index().ToDictionary(station => station.Item.Id, station => station.Index);
    }

    public RunSummary Run { get; }

    public IReadOnlyList<Station> Stations { get; }

    public DateTime Now { get; }

    public bool HasForecast => Runs.Count > 0;

    /// <summary>The newest first.</summary>
    internal List<RunSteps> Runs { get; }

    internal int ScenarioCount { get; }

    /// <summary>The length of the axis.</summary>
    internal int Hours { get; }

    /// <summary>The hours at which totals end: the edges of the runs' steps.</summary>
    internal int[] Ends { get; }

    /// <summary>The index of the first of <see cref="Ends"/> that has not passed.</summary>
    internal int FirstAhead { get; }

    /// <summary>The earliest time of which an evaluation needs the runs and the readings.</summary>
    public static DateTime FirstNeeded(RunSummary run, int longestHours, DateTime now)
    {
        var firstEnd = now.AddHours(-PastHours);
        return (run.RunTime < firstEnd ? run.RunTime.UtcDateTime : firstEnd).AddHours(-Math.Max(longestHours, run.WindowHours));
    }

    /// <summary>A run as it was at its own time, with no gauges and no other run.</summary>
    public static Timeline Alone(RunForecast forecast, int longestHours)
    {
        var run = forecast.Run;
        var summary = StandInRun.Of(run.Source, run.RunTime, run.WindowHours);
        return new Timeline(summary, run.Stations, [forecast], GaugeReports.None, longestHours, run.RunTime);
    }

    public int? IndexOf(string stationId) => stationIndexes.TryGetValue(stationId, out var index) ? index : null;

    /// <summary>What is known to have fallen at a station since a time, in windows that lie end to end. The oldest first.</summary>
    public List<(Period Period, FallenRain Rain)> FallenAt(int station, DateTime since)
    {
        var rain = At(station);
        List<(Period, FallenRain)> fallen = [];
        for (var end = HourOf(since) + Run.WindowHours; end <= Hours && TimeOf(end - Run.WindowHours) < Now; end += Run.WindowHours)
        {
            var total = rain.Total(Run.WindowHours, end);
            if (total.Fallen() is { Basis: not FallenRain.Unknown } known)
                fallen.Add((total.Period.IsOver(Now) ? total.Period : new Period(total.Period.Start, Now), known));
        }

        return fallen;
    }

    internal DateTime TimeOf(int hour) => start.AddTicks(hour * TimeSpan.TicksPerHour);

    internal Period PeriodOf(int startHour, int endHour) => new(TimeOf(startHour), TimeOf(endHour));

    /// <summary>The hour in which a time lies.</summary>
    internal int HourOf(DateTime time) => (int)Math.Floor((time - start).TotalHours);

    /// <summary>The hours of the axis that a period has a part of.</summary>
    internal IEnumerable<int> HoursIn(Period period)
    {
        for (var hour = Math.Max(0, HourOf(period.Start)); hour < Hours && TimeOf(hour) < period.End; hour++)
            yield return hour;
    }

    /// <summary>The most ends that a span of so many hours can have. A rule with no span takes one at a time.</summary>
    internal int EndsWithin(int? hours) => ((hours ?? 1) - 1) / shortestStepHours + 1;

    /// <summary>How many of <see cref="Ends"/> are at or before a time.</summary>
    internal int EndsUpTo(DateTime time)
    {
        var found = Array.BinarySearch(Ends, HourOf(time));
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>It is made anew each time, since its scenarios are too large to keep for every station.</summary>
    internal StationTimeline At(int station)
    {
        var id = Stations[station].Id;
        var readings = StationReadings.Merge(id, [.. gaugesByStation[station].SelectMany(gauge => gauge)]);
        var gauge = readings.Count == 0 ? null : new GaugeRain(readings.ConvertAll(reading => reading with { StationId = id }), gauges);
        return new StationTimeline(this, Stations[station], gauge);
    }

    /// <summary>
    /// Whether a run may give the step that starts at this hour. Another run gives only the past, and what lies beyond the end of its
    /// source's newer runs. A gap in between stays a gap, since a storm that has moved would count twice.
    /// </summary>
    internal bool MayGive(int run, int stepStart)
    {
        if (run == 0 || stepStart < Runs[0].Edges[0] || TimeOf(stepStart) < Now)
            return true;
        var lender = Runs[run].Forecast.Run;
        if (lender.Source != Run.Source || Run.RunTime - lender.RunTime > RunAges.LongestLag)
            return false;
        for (var newer = 0; newer < run; newer++)
        {
            if (stepStart < Runs[newer].Edges[^1])
                return false;
        }

        return true;
    }

    private IEnumerable<int> AllEnds() =>
        from run in Runs.Index()
        from step in Enumerable.Range(0, run.Item.WindowsByStep.Length)
        let end = run.Item.Edges[step + 1]
        where run.Item.WindowsByStep[step].Length > 0 && MayGive(run.Index, run.Item.Edges[step])
        select end;
}
