using RainCast.Core.Observations;

namespace RainCast.Core.Alerts.Timelines;

/// <summary>One gauge's readings as an amount for each hour, so that readings of any length and time of day fit any window.</summary>
internal sealed class GaugeHours
{
    /// <summary>Keeps a reading over hours that were forecast dry from having nowhere to go.</summary>
    private const double LeastWeight = 0.01;

    private readonly Dictionary<DateTime, double> mmByEnd = [];

    /// <param name="forecastMmIn">The forecast for the hour that ends at a time. A long reading is spread in proportion to it.</param>
    public GaugeHours(IEnumerable<GaugeReading> readings, Func<DateTime, double> forecastMmIn)
    {
        // The shortest first. A longer reading gives what is left of it to the hours that they lack, so nothing counts twice.
        foreach (var reading in readings.OrderBy(reading => reading.Hours).ThenBy(reading => reading.End))
        {
            var ends = HourEnds(NearestHour(reading.End), reading.Hours).ToList();
            var leftMm = Math.Max(0, reading.Mm - ends.Sum(end => mmByEnd.GetValueOrDefault(end)));
            var gaps = ends.FindAll(end => !mmByEnd.ContainsKey(end));
            var weights = gaps.ConvertAll(end => forecastMmIn(end) + LeastWeight);
            var totalWeight = weights.Sum();
            foreach (var (end, weight) in gaps.Zip(weights))
                mmByEnd[end] = leftMm * weight / totalWeight;
        }
    }

    /// <summary>The rain in those of these hours that the gauge has reported, and how many they are.</summary>
    public (double Mm, int Hours) In(DateTime end, int hours)
    {
        var reported = HourEnds(NearestHour(end), hours).Where(mmByEnd.ContainsKey).ToList();
        return (Math.Round(reported.Sum(hour => mmByEnd[hour]), 3), reported.Count);
    }

    private static IEnumerable<DateTime> HourEnds(DateTime last, int hours) =>
        Enumerable.Range(0, hours).Select(before => last.AddHours(-before));

    private static DateTime NearestHour(DateTime time) => time.Date.AddHours(Math.Floor(time.TimeOfDay.TotalHours + 0.5));
}
