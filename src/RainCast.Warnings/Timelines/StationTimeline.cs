using RainCast.Core;
using RainCast.Core.Stations;

namespace RainCast.Warnings.Timelines;

/// <summary>One station's part of a <see cref="Timeline"/>. Its arrays are by hour. Only one thread may use it.</summary>
internal sealed class StationTimeline
{
    /// <summary>Keeps a reading over hours that were forecast dry from having nowhere to go.</summary>
    private const double LeastWeight = 0.01;

    /// <summary>The shares of an hour's readings add up to 1 only within rounding.</summary>
    private const double WholeHour = 0.999;

    private readonly Step?[] steps;
    private readonly double[] gaugeMm;

    /// <summary>The share of each hour that believed readings cover.</summary>
    private readonly double[] gaugedShare;

    /// <summary>By length, and then by the hour of their end.</summary>
    private readonly Dictionary<int, Total?[]> totals = [];

    public StationTimeline(Timeline timeline, Station station, GaugeRain? gauge)
    {
        Timeline = timeline;
        Station = station;
        Gauge = gauge;
        steps = new Step?[timeline.Hours];
        for (var run = 0; run < timeline.Runs.Count; run++)
            TakeSteps(run);

        var gaugeHours = gauge is { Segments: [.., var last] } ? Math.Clamp(timeline.HourOf(last.Period.End) + 1, 0, timeline.Hours) : 0;
        gaugeMm = new double[gaugeHours];
        gaugedShare = new double[gaugeHours];
        foreach (var segment in gauge?.Segments ?? [])
            Spread(segment);
    }

    public Timeline Timeline { get; }

    public Station Station { get; }

    /// <summary>Null if the station has no readings.</summary>
    public GaugeRain? Gauge { get; }

    /// <summary>The newest run's rain. Null if that run lacks the station.</summary>
    public RunRain? Newest { get; private set; }

    /// <summary>The expected rain of each hour, from the gauge where it has reported.</summary>
    public double[] MeansMm => field ??= [.. Enumerable.Range(0, steps.Length).Select(MeanMm)];

    /// <summary>Null where no run has the hour.</summary>
    public Step? StepAt(int hour) => hour >= 0 && hour < steps.Length ? steps[hour] : null;

    public double ForecastMm(int hour) => StepAt(hour)?.MeanMmPerHour ?? 0;

    public double GaugeMm(int start, int end) => Sum(gaugeMm, start, end);

    /// <summary>How many of these hours believed readings cover.</summary>
    public double GaugedHours(int start, int end) => Sum(gaugedShare, start, end);

    /// <summary>Whether believed readings cover all the hours that are taken from a step, so that its forecast no longer counts.</summary>
    public bool IsGauged(Step step) => GaugedHours(step.From, step.Until) >= step.Until - step.From - 1 + WholeHour;

    /// <summary>The rain over so many hours up to an end.</summary>
    public Total Total(int hours, int end)
    {
        if (end < 0 || end > steps.Length)
            return new Total(this, end - hours, end);
        if (!totals.TryGetValue(hours, out var byEnd))
            byEnd = totals[hours] = new Total?[steps.Length + 1];
        return byEnd[end] ??= new Total(this, end - hours, end);
    }

    /// <summary>The first run of hours in a period that have its heaviest rain.</summary>
    public Period HeaviestIn(Period period)
    {
        var hours = Timeline.HoursIn(period).ToList();
        if (hours.Count == 0)
            return period;
        var leastMm = 0.999 * hours.Max(hour => MeansMm[hour]);
        var heaviest = hours.SkipWhile(hour => MeansMm[hour] < leastMm).TakeWhile(hour => MeansMm[hour] >= leastMm).ToList();
        return Timeline.PeriodOf(heaviest[0], heaviest[^1] + 1).SharedWith(period);
    }

    private static double Sum(double[] byHour, int start, int end)
    {
        var sum = 0.0;
        for (var hour = Math.Max(0, start); hour < Math.Min(end, byHour.Length); hour++)
            sum += byHour[hour];
        return sum;
    }

    /// <summary>Gives the hours that still lack a forecast this run's.</summary>
    private void TakeSteps(int run)
    {
        var runSteps = Timeline.Runs[run];
        if (runSteps.IndexOf(Station.Id) is not { } index)
            return;
        var rain = new RunRain(runSteps, index, Timeline.ScenarioCount);
        if (run == 0)
            Newest = rain;
        for (var step = 0; step < runSteps.WindowsByStep.Length; step++)
        {
            var start = Math.Clamp(runSteps.Edges[step], 0, steps.Length);
            var end = Math.Clamp(runSteps.Edges[step + 1], 0, steps.Length);
            var from = Array.IndexOf(steps, null, start, end - start);
            if (from < 0 || !Timeline.MayGive(run, runSteps.Edges[step]))
                continue;
            var windows = Array.FindAll(runSteps.WindowsByStep[step], rain.Has);
            var until = Array.LastIndexOf(steps, null, end - 1, end - start) + 1;
            var taken = windows.Length > 0 ? new Step(rain, step, windows, from, until) : null;
            for (var hour = start; hour < end; hour++)
                steps[hour] ??= taken;
        }
    }

    /// <summary>A reading of several hours is spread over them in proportion to the forecast.</summary>
    private void Spread(GaugeSegment segment)
    {
        var first = Timeline.HourOf(segment.Period.Start);
        var last = Timeline.HourOf(segment.Period.End.AddTicks(-1));
        double Share(int hour) => Timeline.PeriodOf(hour, hour + 1).SharedWith(segment.Period).Length.TotalHours;
        var followsForecast = segment.Mm > 0 && segment.Period.Length.TotalHours > 1;
        double Weight(int hour) => Share(hour) * (followsForecast ? ForecastMm(hour) + LeastWeight : 1);

        var allWeights = Enumerable.Range(first, last - first + 1).Sum(Weight);
        for (var hour = Math.Max(0, first); hour <= last && hour < gaugeMm.Length; hour++)
        {
            gaugeMm[hour] += segment.Mm * Weight(hour) / allWeights;
            gaugedShare[hour] += segment.IsBelieved ? Share(hour) : 0;
        }
    }

    private double MeanMm(int hour)
    {
        var measuredMm = GaugeMm(hour, hour + 1);
        return steps[hour] is { } step && !IsGauged(step) ? Math.Max(measuredMm, step.MeanMmPerHour) : measuredMm;
    }
}
