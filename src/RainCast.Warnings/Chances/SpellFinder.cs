using System.Runtime.InteropServices;
using RainCast.Core;

namespace RainCast.Warnings.Chances;

/// <summary>Neighbouring ends whose totals are all likely enough.</summary>
/// <param name="Period">When their rain falls.</param>
/// <param name="Ends">Those of them that are in that time.</param>
/// <param name="IsAhead">Some of them have not passed.</param>
/// <param name="Likeliest">The end whose figures stand for them.</param>
internal sealed record LikelyTotals(Period Period, EndRange Ends, bool IsAhead, int Likeliest, double Chance, int Wettest);

/// <summary>
/// Finds where one series of chances reaches a probability. It notes the range of probabilities for which each answer would be the
/// same, so that subscriptions with different triggers share most answers. Only one thread may use it.
/// </summary>
/// <param name="chances">By end. Under a rule with <c>within</c> or <c>any</c> they are more than the station's own.</param>
/// <param name="endsPerSpan">Each total of a span has only this part of the span's chance.</param>
internal sealed class SpellFinder(StationExceedance station, double[] chances, int endsPerSpan)
{
    private readonly List<Answer> answers = [];

    /// <summary>The answer that is being worked out holds for probabilities above the first, and up to the second.</summary>
    private double above;
    private double upTo;

    public LikelyTotals[] Find(EndRange ends, double least)
    {
        var wetShare = WetShare(least);
        var all = CollectionsMarshal.AsSpan(answers);
        for (var index = all.Length - 1; index >= 0; index--)
        {
            ref readonly var known = ref all[index];
            if (known.Above < least && least <= known.UpTo && known.WetShare == wetShare && known.Ends == ends)
                return known.Found;
        }

        above = 0;
        upTo = double.PositiveInfinity;
        List<LikelyTotals> found = [];
        for (var end = ends.First; end <= ends.Last; end++)
        {
            if (!Reaches(chances[end], least))
                continue;
            var first = end;
            while (end < ends.Last && Reaches(chances[end + 1], least))
                end++;
            found.Add(Of(new EndRange(first, end), least));
        }

        // Equal answers are one object, so that what is made of them is shared too.
        var same = answers.FindLast(known => known.Found.SequenceEqual(found, ReferenceEqualityComparer.Instance)).Found ?? [.. found];
        answers.Add(new Answer(ends, wetShare, above, upTo, same));
        return same;
    }

    /// <summary>
    /// Every 72 h total around a short storm passes, and together they span six days, so dry hours are cut from both ends. An hour is
    /// wet if its mean is the rule's rate times the probability, which some hour of a total so likely must reach. That does not depend
    /// on the storm, so more rain never gives an earlier end.
    /// </summary>
    public LikelyTotals Of(EndRange ends, double least)
    {
        var timeline = station.Rain.Timeline;
        var wetMm = WetShare(least) * station.Criterion.ThresholdMm / station.Criterion.Hours;
        var start = FirstWetHour(station.TotalAt(ends.First).Start, timeline.Ends[ends.First] - 1, wetMm);
        var last = FirstWetHour(timeline.Ends[ends.Last] - 1, station.TotalAt(ends.Last).Start, wetMm);
        return station.Totals(ends, timeline.PeriodOf(Math.Min(start, last), Math.Max(start, last) + 1));
    }

    /// <summary>A total's least chance, rounded down to a half, a quarter and so on, so that near triggers agree.</summary>
    private double WetShare(double least) => 1.0 / (1L << -Math.ILogB(least / endsPerSpan));

    private bool Reaches(double value, double least)
    {
        if (value >= least)
            upTo = Math.Min(upTo, value);
        else
            above = Math.Max(above, value);
        return value >= least;
    }

    /// <summary>Goes from one hour to another, either way. If none is wet, it gives the wettest.</summary>
    private int FirstWetHour(int from, int to, double wetMm)
    {
        var meansMm = station.Rain.MeansMm;
        var direction = from <= to ? 1 : -1;
        var wettest = from;
        for (var hour = from; hour != to + direction; hour += direction)
        {
            if (meansMm[hour] >= wetMm)
                return hour;
            if (meansMm[hour] > meansMm[wettest])
                wettest = hour;
        }

        return wettest;
    }

    private readonly record struct Answer(EndRange Ends, double WetShare, double Above, double UpTo, LikelyTotals[] Found);
}
