using System.Collections.Concurrent;
using System.Numerics;
using RainCast.Core;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>So much rain in so many hours.</summary>
internal readonly record struct Criterion(int Hours, double ThresholdMm);

/// <summary>Some neighbouring ones of a timeline's ends, by their indexes. It is empty if the last is before the first.</summary>
internal readonly record struct EndRange(int First, int Last)
{
    public bool IsEmpty => Last < First;

    public EndRange SharedWith(EndRange other) => new(Math.Max(First, other.First), Math.Min(Last, other.Last));
}

/// <summary>For each end, its chance as a part of a span, and the likeliest span that it is in.</summary>
internal sealed record SpanChances(double[] Chances, EndRange[] Spans);

/// <summary>In what share of the scenarios a criterion is passed, for each of a timeline's ends and for any span of them.</summary>
internal abstract class Exceedance(Timeline timeline)
{
    private ConcurrentDictionary<int, SpanChances>? byWithinHours;

    /// <summary>By end.</summary>
    public abstract double[] Chances { get; }

    /// <summary>The sum of all ends' chances, which no span's can pass.</summary>
    public abstract double Sum { get; }

    protected Timeline Timeline => timeline;

    /// <summary>A bit for each scenario that passes at this end. Null if none does.</summary>
    public abstract ulong[]? Marks(int end);

    public EndRange EndsIn(Period period) => new(timeline.EndsUpTo(period.Start), timeline.EndsUpTo(period.End) - 1);

    /// <summary>The chance that the criterion is passed at some of these ends.</summary>
    public double ChanceIn(EndRange ends)
    {
        var likeliest = 0.0;
        var sum = 0.0;
        for (var end = ends.First; end <= ends.Last; end++)
        {
            likeliest = Math.Max(likeliest, Chances[end]);
            sum += Chances[end];
        }

        // The other ends cannot add a scenario, so none need be made.
        if ((sum - likeliest) * timeline.ScenarioCount < 0.5)
            return likeliest;
        ulong[]? passed = null;
        for (var end = ends.First; end <= ends.Last; end++)
            Include(ref passed, Marks(end));
        return Math.Max(likeliest, ShareOf(passed));
    }

    /// <summary>
    /// The chances under a rule with <c>within</c>. An end takes a span's chance as far as it has its share in it: of four ends, one
    /// with a chance of its own of 5% takes up to 20%. An end that has passed keeps its own.
    /// </summary>
    public SpanChances Within(int hours) =>
        (byWithinHours ??= new(concurrencyLevel: 1, capacity: 1)).GetOrAdd(hours, static (within, self) => self.Spread(within), this);

    protected static void Include(ref ulong[]? passed, ulong[]? marks)
    {
        if (marks is null)
            return;
        passed ??= new ulong[marks.Length];
        for (var i = 0; i < marks.Length; i++)
            passed[i] |= marks[i];
    }

    public double ShareOf(ulong[]? passed)
    {
        var count = 0;
        foreach (var marks in passed ?? [])
            count += BitOperations.PopCount(marks);
        return (double)count / timeline.ScenarioCount;
    }

    private SpanChances Spread(int hours)
    {
        var ends = timeline.Ends;
        double[] chances = [.. Chances];
        double[] bestOfSpans = [.. Chances];
        EndRange[] spans = [.. Enumerable.Range(0, ends.Length).Select(end => new EndRange(end, end))];
        for (var first = timeline.FirstAhead; first < ends.Length; first++)
        {
            var last = first;
            while (last + 1 < ends.Length && ends[last + 1] - ends[first] < hours)
                last++;
            var span = new EndRange(first, last);
            var chance = ChanceIn(span);
            for (var end = first; end <= last; end++)
            {
                chances[end] = Math.Max(chances[end], Math.Min(chance, (last - first + 1) * Chances[end]));
                if (chance <= bestOfSpans[end])
                    continue;
                bestOfSpans[end] = chance;
                spans[end] = span;
            }
        }

        return new SpanChances(chances, spans);
    }
}
