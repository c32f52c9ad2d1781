using RainCast.Core.Observations;

namespace RainCast.Core.Alerts.Timelines;

/// <summary>One gauge's readings as an amount for each hour, so that readings of any length and time of day fit any window.</summary>
internal sealed class GaugeHours
{
    /// <summary>Keeps a reading over hours that were forecast dry from having nowhere to go.</summary>
    private const double LeastWeight = 0.01;

    /// <summary>A reading that only repeats itself is believed while the forecast has this share of it.</summary>
    private const double ShareThatConfirms = 0.25;

    private readonly Func<DateTime, double> forecastMmIn;
    private readonly Dictionary<DateTime, double> mmByEnd = [];
    private readonly HashSet<DateTime> splitTimes = [];

    /// <param name="forecastMmIn">The forecast for the hour that ends at a time. A long reading is spread in proportion to it.</param>
    public GaugeHours(IEnumerable<GaugeReading> readings, Func<DateTime, double> forecastMmIn)
    {
        this.forecastMmIn = forecastMmIn;
        // The shortest first. A longer reading gives what is left of it to the hours that they lack, so nothing counts twice.
        foreach (var reading in Believed(readings.OrderBy(reading => reading.Hours).ThenBy(reading => reading.End)))
            Spread(reading);
    }

    public static IEnumerable<DateTime> HourEnds(DateTime end, int hours) =>
        Enumerable.Range(0, hours).Select(before => NearestHour(end).AddHours(-before));

    public bool HasReported(DateTime hourEnd) => mmByEnd.ContainsKey(hourEnd);

    /// <summary>The rain in those of these hours that the gauge has reported, and how many they are.</summary>
    public (double Mm, int Hours) In(DateTime end, int hours)
    {
        var reported = HourEnds(end, hours).Where(HasReported).ToList();
        return (Math.Round(reported.Sum(hour => mmByEnd[hour]), 3), reported.Count);
    }

    /// <summary>Whether a reading's rain lies on both sides of an end of the period, so that its share inside is an estimate.</summary>
    public bool IsEstimatedOver(Period period) =>
        splitTimes.Contains(NearestHour(period.Start)) || splitTimes.Contains(NearestHour(period.End));

    private static DateTime NearestHour(DateTime time) => time.Date.AddHours(Math.Floor(time.TimeOfDay.TotalHours + 0.5));

    // Steady rain at a coarse gauge looks stuck too. So the readings that were counted before it did are never taken back.
    private IEnumerable<GaugeReading> Believed(IEnumerable<GaugeReading> inOrder)
    {
        GaugeReading previous = default;
        var repeats = 0;
        foreach (var reading in inOrder)
        {
            repeats = reading.Mm == previous.Mm && reading.Hours == previous.Hours ? repeats + 1 : 1;
            previous = reading;
            if (reading.Fault == GaugeFault.None || (reading.Fault == GaugeFault.Stuck && MayBeSteadyRain(reading, repeats)))
                yield return reading;
        }
    }

    private bool MayBeSteadyRain(GaugeReading reading, int repeats) =>
        repeats <= GaugeChecks.RepeatsToBeStuck(reading.Mm)
        || HourEnds(reading.End, reading.Hours).Sum(forecastMmIn) >= ShareThatConfirms * reading.Mm;

    private void Spread(GaugeReading reading)
    {
        var ends = HourEnds(reading.End, reading.Hours).ToList();
        var leftMm = Math.Max(0, reading.Mm - ends.Sum(end => mmByEnd.GetValueOrDefault(end)));
        var gaps = ends.FindAll(end => !HasReported(end));
        var weights = gaps.ConvertAll(end => forecastMmIn(end) + LeastWeight);
        var totalWeight = weights.Sum();
        foreach (var (end, weight) in gaps.Zip(weights))
            mmByEnd[end] = leftMm * weight / totalWeight;
        if (gaps.Count > 0 && leftMm > 0)
            splitTimes.UnionWith(ends.Where(end => end < gaps[0] && end >= gaps[^1]));
    }
}
