using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>One criterion's chances at one station, by end. It is small enough to keep once the station's scenarios are dropped.</summary>
internal sealed class StationChances
{
    public StationChances(StationTimeline rain, Criterion criterion)
    {
        var timeline = rain.Timeline;
        Chances = new double[timeline.Ends.Length];
        TotalEnds = timeline.Ends;
        for (var end = 0; end < Chances.Length; end++)
        {
            var last = timeline.Ends[end];
            Chances[end] = rain.Total(criterion.Hours, last).ChanceAbove(criterion.ThresholdMm);
            if (rain.Gauge is not null)
                TryEarlierHours(rain, criterion, end);
            Sum += Chances[end];
            Highest = Math.Max(Highest, Chances[end]);
        }
    }

    public double[] Chances { get; }

    /// <summary>The hour at which each end's likeliest total ends.</summary>
    public int[] TotalEnds { get; private set; }

    public double Highest { get; }

    public double Sum { get; }

    /// <summary>Measured rain keeps to no step's edges. So where a total has some, every hour since the end before is tried.</summary>
    private void TryEarlierHours(StationTimeline rain, Criterion criterion, int end)
    {
        var timeline = rain.Timeline;
        var last = timeline.Ends[end];
        var first = end == 0 ? last : timeline.Ends[end - 1] + 1;
        if (end >= timeline.FirstAhead)
            first = Math.Max(first, timeline.HourOf(timeline.Now) + 1);
        if (rain.GaugeMm(first - criterion.Hours, last) == 0)
            return;

        for (var hour = last - 1; hour >= first; hour--)
        {
            var chance = rain.Total(criterion.Hours, hour).ChanceAbove(criterion.ThresholdMm);
            if (chance <= Chances[end])
                continue;
            if (TotalEnds == timeline.Ends)
                TotalEnds = [.. timeline.Ends];
            TotalEnds[end] = hour;
            Chances[end] = chance;
        }
    }
}
