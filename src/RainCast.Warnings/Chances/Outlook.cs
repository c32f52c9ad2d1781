using RainCast.Core;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>What one timeline says of one rule at one station. It answers the two questions that a rule asks.</summary>
/// <param name="Area">Set for a rule of any station.</param>
internal readonly record struct Outlook(AlertRule Rule, StationExceedance Station, AreaExceedance? Area)
{
    // No single station need reach the trigger of a rule of any station. So it counts with this share of the likeliest one's chance.
    private const double ShareToJoin = 0.25;
    private const double ShareToStay = 0.1;

    public Timeline Timeline => Station.Rain.Timeline;

    /// <summary>The place that the rule asks of.</summary>
    public Exceedance Asked => (Exceedance?)Area ?? Station;

    private int EndsInHorizon =>
        Rule.HorizonHours is { } hours ? Timeline.EndsUpTo(Timeline.Run.RunTime.UtcDateTime.AddHours(hours)) : Station.Chances.Length;

    /// <summary>Where the rule is at its trigger, within its horizon.</summary>
    public LikelyTotals[] Triggering() => Find(new EndRange(0, EndsInHorizon - 1), Rule.TriggerProbability, ShareToJoin);

    /// <summary>Where the rule is at its trigger, beyond its horizon.</summary>
    public LikelyTotals[] Distant() => Find(new EndRange(EndsInHorizon, Station.Chances.Length - 1), Rule.TriggerProbability, ShareToJoin);

    /// <summary>Where the rule is at its clearing probability or above, at any lead.</summary>
    public LikelyTotals[] Holding() => Find(new EndRange(0, Station.Chances.Length - 1), Rule.HoldProbability, ShareToStay);

    /// <summary>The chance that some total which ends in this span passes the rule.</summary>
    public double ChanceIn(Period span) => Asked.ChanceIn(Asked.EndsIn(span));

    /// <summary>When the rain is likeliest, if the chance over a span holds a warning. Null if it does not.</summary>
    /// <param name="warned">The warning's own time. It stays within that unless the rain has become much likelier at other hours.</param>
    public Spell? HeldOver(Period span, Period warned)
    {
        if (Asked.Sum < Rule.HoldProbability)
            return null;
        var ends = EndsStillOpenIn(span);
        if (Asked.ChanceIn(ends) < Rule.HoldProbability)
            return null;

        var likeliest = Station.Likeliest(ends);
        var chance = Station.Chances[likeliest];
        if (chance == 0 || chance < ShareToStay * Area?.AtLikeliestStation[ends.First..(ends.Last + 1)].Max())
            return null;
        var least = chance >= Rule.HoldProbability ? Rule.HoldProbability : chance / 2;
        var (first, last) = ends.SharedWith(Station.EndsIn(warned));
        if (first > last || Station.Chances[first..(last + 1)].Max() < least)
            (first, last) = ends;
        while (Station.Chances[first] < least)
            first++;
        while (Station.Chances[last] < least)
            last--;
        return new Spell(this, Station.Finder(null).Of(new EndRange(first, last), least)) { HeldOver = span };
    }

    /// <summary>The ends in a span after the last that has passed with its rain. That rain says nothing of what is to come.</summary>
    public EndRange EndsStillOpenIn(Period span)
    {
        var ends = Asked.EndsIn(span);
        for (var end = Math.Min(ends.Last, Timeline.FirstAhead - 1); end >= ends.First; end--)
        {
            if (Asked.Chances[end] >= Rule.HoldProbability)
                return ends with { First = end + 1 };
        }

        return ends;
    }

    private LikelyTotals[] Find(EndRange ends, double least, double shareOfLikeliest)
    {
        // Most stations are far from every threshold, and need no scenarios.
        var endsPerSpan = Rule.WithinHours is null ? 1 : Timeline.EndsWithin(Rule.WithinHours);
        if (Asked.Sum < least || Station.Highest == 0 || (Area is null && endsPerSpan * Station.Highest < least))
            return [];
        var finder = Area is null ? Station.Finder(Rule.WithinHours) : new(Station, AsPartOfArea(Area, shareOfLikeliest), endsPerSpan);
        return finder.Find(ends, least);
    }

    /// <summary>The area's chance where the station has a real part in it, and its own elsewhere.</summary>
    private double[] AsPartOfArea(AreaExceedance area, double shareOfLikeliest)
    {
        var ofArea = Rule.WithinHours is { } hours ? area.Within(hours).Chances : area.Chances;
        double[] chances = [.. Station.Chances];
        for (var end = 0; end < chances.Length; end++)
        {
            if (chances[end] > 0 && chances[end] >= shareOfLikeliest * area.AtLikeliestStation[end])
                chances[end] = ofArea[end];
        }

        return chances;
    }
}
