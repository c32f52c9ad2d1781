using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Observations;

namespace RainCast.Warnings.Timelines;

/// <summary>Rain that a gauge has reported for a time.</summary>
/// <param name="IsBelieved">If not, the rain may raise a warning, but does not replace the forecast.</param>
/// <param name="IsShare">It is one of several gaps between shorter readings, over which the rest of a long one is spread.</param>
internal readonly record struct GaugeSegment(Period Period, double Mm, bool IsBelieved, bool IsShare = false)
{
    public double ShareIn(Period period) =>
        Period.Overlaps(period) ? Period.SharedWith(period).Length / Period.Length : 0;
}

/// <summary>How many minutes of a period a gauge had readings for, believed or not.</summary>
public sealed record ReportedTime(Period Period, int Minutes);

/// <summary>One gauge's readings of any lengths, as segments that do not overlap, so that no rain counts twice.</summary>
internal sealed class GaugeRain
{
    /// <summary>An hourly report at 51 minutes past serves for the whole hour, as it does in training.</summary>
    private static readonly TimeSpan NearHour = TimeSpan.FromMinutes(15);

    private static readonly Comparer<GaugeSegment> ByEnd = Comparer<GaugeSegment>.Create((a, b) => a.Period.End.CompareTo(b.Period.End));

    private readonly List<(Period Period, string Doubt)> doubts = [];
    private readonly List<Period> reported;

    /// <param name="readings">Under the station's own id.</param>
    public GaugeRain(List<GaugeReading> readings, GaugeReports reports)
    {
        reported = Period.Joined(readings.Select(OnTheHour));
        GaugeReading previous = default;
        var repeats = 0;
        foreach (var reading in readings.OrderBy(reading => reading.Length).ThenBy(reading => reading.End))
        {
            // The first reading that was loaded may be any repeat of a gauge that has long been stuck.
            var first = reading.Start <= reports.From ? GaugeChecks.RepeatsToBeStuck(reading) + 1 : 1;
            repeats = reading.Mm == previous.Mm && reading.Length == previous.Length ? repeats + 1 : first;
            previous = reading;
            var doubt = reports.Trust.DoubtOf(reading);
            if (doubt is not (null or GaugeDoubts.Invalid))
                doubts.Add((reading.Period, doubt));
            if (Counts(reading, doubt, repeats))
                Readings.Add(new GaugeSegment(OnTheHour(reading), reading.Mm, IsBelieved: doubt is null));
        }

        // Of overlapping readings of one length, a row that lies end to end goes first, and the others only fill its gaps.
        foreach (var reading in Readings.OrderBy(one => (one.Period.Length, one.Period.End.Ticks % one.Period.Length.Ticks)))
            FillGaps(reading);
    }

    /// <summary>Those that count. They may overlap.</summary>
    public List<GaugeSegment> Readings { get; } = [];

    /// <summary>In order of time.</summary>
    public List<GaugeSegment> Segments { get; } = [];

    /// <summary>A segment that lies partly in the period counts with its share of the time.</summary>
    public double MmIn(Period period) => Overlapping(period).Sum(segment => segment.Mm * segment.ShareIn(period));

    /// <summary>The readings that a total over this period rests on. Null if they have no rain.</summary>
    public ReportedTime? ReportedIn(Period period)
    {
        if (MmIn(period) == 0)
            return null;
        var span = Period.Spanning(reported.Where(period.Overlaps)).SharedWith(period);
        return new ReportedTime(span, MinutesIn(span));
    }

    public int MinutesIn(Period period) => (int)reported.Where(period.Overlaps).Sum(one => one.SharedWith(period).Length.TotalMinutes);

    /// <summary>Why some reading in this period is not believed, if one is not.</summary>
    public string? DoubtIn(Period period) => doubts.FindLast(one => one.Period.Overlaps(period)).Doubt;

    /// <summary>Whether some of the rain in this period is a share of a longer reading, and so an estimate.</summary>
    public bool IsEstimatedIn(Period period) => Overlapping(period).Any(segment => segment.Mm > 0 && !period.Contains(segment.Period));

    public IEnumerable<GaugeSegment> Overlapping(Period period)
    {
        for (var index = FirstEndingAfter(period.Start); index < Segments.Count && Segments[index].Period.Start < period.End; index++)
            yield return Segments[index];
    }

    /// <summary>
    /// A doubted reading counts unless it is known to overstate the rain. Steady rain looks like a stuck gauge too, so the readings
    /// that counted before the gauge looked stuck are not taken back.
    /// </summary>
    private static bool Counts(GaugeReading reading, string? doubt, int repeats) =>
        doubt switch
        {
            GaugeDoubts.Invalid or GaugeDoubts.TooLarge or GaugeDoubts.RunningTotal => false,
            GaugeDoubts.Stuck => repeats <= GaugeChecks.RepeatsToBeStuck(reading),
            _ => true,
        };

    private static Period OnTheHour(GaugeReading reading)
    {
        var hour = reading.End.NearestHour();
        var isNear = reading.IsWholeHours && (reading.End - hour).Duration() <= NearHour;
        return isNear ? new Period(hour - reading.Length, hour) : reading.Period;
    }

    /// <summary>Gives what shorter readings have left of this one to the times that they lack.</summary>
    private void FillGaps(GaugeSegment reading)
    {
        List<Period> gaps = [];
        var from = reading.Period.Start;
        foreach (var segment in Overlapping(reading.Period))
        {
            if (segment.Period.Start > from)
                gaps.Add(new Period(from, segment.Period.Start));
            from = segment.Period.End;
        }

        if (from < reading.Period.End)
            gaps.Add(new Period(from, reading.Period.End));
        var leftMm = Math.Max(0, reading.Mm - MmIn(reading.Period));
        var gapHours = gaps.Sum(gap => gap.Length.TotalHours);
        foreach (var gap in gaps)
        {
            var segment = new GaugeSegment(gap, leftMm * gap.Length.TotalHours / gapHours, reading.IsBelieved, IsShare: gaps.Count > 1);
            Segments.Insert(FirstEndingAfter(gap.Start), segment);
        }
    }

    private int FirstEndingAfter(DateTime time)
    {
        var found = Segments.BinarySearch(new GaugeSegment { Period = new Period(time, time) }, ByEnd);
        return found >= 0 ? found + 1 : ~found;
    }
}
