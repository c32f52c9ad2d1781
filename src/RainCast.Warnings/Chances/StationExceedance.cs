using RainCast.Core;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>One criterion at one station. Only one thread may use it.</summary>
internal sealed class StationExceedance(StationTimeline rain, Criterion criterion, StationChances known) : Exceedance(rain.Timeline)
{
    private Dictionary<int, SpellFinder>? finders;
    private HashSet<LikelyTotals>? knownTotals;
    private SpellFinder? plainFinder;
    private ulong[]?[]? marks;

    public StationExceedance(StationTimeline rain, Criterion criterion)
        : this(rain, criterion, new StationChances(rain, criterion)) { }

    public StationTimeline Rain => rain;

    public Criterion Criterion => criterion;

    public override double[] Chances => known.Chances;

    public override double Sum => known.Sum;

    public double Highest => known.Highest;

    public Total TotalAt(int end) => rain.Total(criterion.Hours, known.TotalEnds[end]);

    public override ulong[]? Marks(int end)
    {
        if (Chances[end] * Timeline.ScenarioCount < 0.5)
            return null;
        marks ??= new ulong[]?[Chances.Length];
        return marks[end] ??= TotalAt(end).MarkAbove(criterion.ThresholdMm);
    }

    /// <summary>Finds the spells of the station's own chances, for a rule with this <c>within</c> or with none.</summary>
    public SpellFinder Finder(int? withinHours)
    {
        if (withinHours is not { } hours)
            return plainFinder ??= new SpellFinder(this, Chances, endsPerSpan: 1);
        finders ??= [];
        if (!finders.TryGetValue(hours, out var finder))
            finder = finders[hours] = new SpellFinder(this, Within(hours).Chances, Timeline.EndsWithin(hours));
        return finder;
    }

    /// <summary>The end whose figures stand for these: one that has not passed, then the likeliest, then the wettest.</summary>
    public int Likeliest(EndRange ends) => Best(ends, SaysMore);

    /// <summary>Many ranges of ends come to the same, and are then one object.</summary>
    public LikelyTotals Totals(EndRange ends, Period period)
    {
        var likeliest = Likeliest(ends);
        var wettest = Best(ends, (end, other) => TotalAt(end).MeanMm > TotalAt(other).MeanMm);
        var isAhead = ends.Last >= Timeline.FirstAhead;
        var totals = new LikelyTotals(period, ends.SharedWith(EndsIn(period)), isAhead, likeliest, Chances[likeliest], wettest);
        knownTotals ??= [];
        if (knownTotals.TryGetValue(totals, out var same))
            return same;
        knownTotals.Add(totals);
        return totals;
    }

    private int Best(EndRange ends, Func<int, int, bool> isBetter)
    {
        var best = ends.Last < Timeline.FirstAhead ? ends.First : Math.Max(ends.First, Timeline.FirstAhead);
        for (var end = best + 1; end <= ends.Last; end++)
        {
            if (isBetter(end, best))
                best = end;
        }

        return best;
    }

    private bool SaysMore(int end, int other)
    {
        const double AsGoodAsCertain = 0.99;
        const double SameMm = 0.05;
        var byChance = Math.Min(AsGoodAsCertain, Chances[end]).CompareTo(Math.Min(AsGoodAsCertain, Chances[other]));
        if (byChance != 0)
            return byChance > 0;
        var moreMm = TotalAt(end).MeanMm - TotalAt(other).MeanMm;
        return Math.Abs(moreMm) > SameMm ? moreMm > 0 : TotalAt(end).Published is not null && TotalAt(other).Published is null;
    }
}
