namespace RainCast.Core.Observations;

/// <summary>
/// Sets aside what cannot be rain. It has no test against the climate or the neighbours, which would take the extremes that matter most.
/// </summary>
public static class GaugeChecks
{
    /// <summary>Steady drizzle does repeat the gauge's smallest steps for hours.</summary>
    private const float DrizzleMm = 1;

    private const int StuckRepeats = 6;
    private const int StuckDrizzleRepeats = 24;

    /// <summary>How far before and after a reading others can bear on it.</summary>
    public static TimeSpan Reach(int hours) => TimeSpan.FromHours(StuckDrizzleRepeats * hours);

    /// <summary>This many equal readings in a row are those of a stuck gauge.</summary>
    public static int RepeatsToBeStuck(float mm) => mm > DrizzleMm ? StuckRepeats : StuckDrizzleRepeats;

    /// <summary>The readings, in no set order, each with its fault.</summary>
    public static IEnumerable<GaugeReading> Judge(IEnumerable<GaugeReading> readings)
    {
        var byGauge = readings
            .GroupBy(reading => (reading.StationId, reading.Hours))
            .Select(series => series.OrderBy(reading => reading.End).ToList());
        foreach (var series in byGauge)
        {
            for (int first = 0, next = 1; first < series.Count; first = next++)
            {
                var (_, _, hours, mm, _) = series[first];
                while (next < series.Count && series[next].Mm == mm && series[next].End == series[next - 1].End.AddHours(hours))
                    next++;
                var fault =
                    mm < 0 ? GaugeFault.Negative
                    // Runs of nines are loggers' marks for no value.
                    : mm > Limits.RainMm(hours) || mm is 999 or 999.9f or 999.99f ? GaugeFault.Impossible
                    : mm > 0 && next - first >= RepeatsToBeStuck(mm) ? GaugeFault.Stuck
                    : GaugeFault.None;
                for (var i = first; i < next; i++)
                    yield return series[i] with
                    {
                        Fault = fault,
                    };
            }
        }
    }

    /// <summary>The rain in a window, from one reading or from several end to end.</summary>
    /// <param name="endingAt">A station's readings that end at a time.</param>
    /// <returns>Null where the readings do not cover the window, and NaN where they do only with one that is set aside.</returns>
    public static double? Total(Func<DateTime, IEnumerable<GaugeReading>> endingAt, DateTime end, int hours)
    {
        // totals[h] is the rain in the last h hours of the window.
        var totals = new double?[hours + 1];
        totals[0] = 0;
        for (var covered = 0; covered < hours; covered++)
        {
            if (totals[covered] is not { } mm)
                continue;
            foreach (var reading in endingAt(end.AddHours(-covered)))
            {
                if (covered + reading.Hours <= hours && totals[covered + reading.Hours] is null or double.NaN)
                    totals[covered + reading.Hours] = reading.Fault == GaugeFault.None ? mm + reading.Mm : double.NaN;
            }
        }

        return totals[hours] is { } total ? Math.Round(total, 4) : null;
    }
}
