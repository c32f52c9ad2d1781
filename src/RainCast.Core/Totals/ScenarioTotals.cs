using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RainCast.Core.Totals;

/// <summary>Statistics of the totals from <see cref="Scenarios"/>.</summary>
public static class ScenarioTotals
{
    /// <summary>The greatest total that is not above this amount.</summary>
    public static int LimitOf(double mm) => (int)Math.Floor(mm * Scenarios.PerMm + 1e-6);

    public static double ShareAbove(ReadOnlySpan<int> totals, double mm) => (double)CountAbove(totals, LimitOf(mm)) / totals.Length;

    /// <summary>A bit for each scenario, set where it is above the amount.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] MarkAbove(ReadOnlySpan<int> totals, double mm)
    {
        var (limit, marks, i) = (LimitOf(mm), new ulong[(totals.Length + 63) / 64], 0);
        foreach (var some in MemoryMarshal.Cast<int, Vector256<int>>(totals))
        {
            marks[i >> 6] |= (ulong)Vector256.GreaterThan(some, Vector256.Create(limit)).ExtractMostSignificantBits() << i;
            i += Vector256<int>.Count;
        }

        for (; i < totals.Length; i++)
            marks[i >> 6] |= (ulong)((uint)(limit - totals[i]) >> 31) << i;
        return marks;
    }

    /// <summary>By bisection, which for one or two levels is quicker than a <see cref="TotalsHistogram"/>.</summary>
    public static double UnsortedQuantileMm(ReadOnlySpan<int> totals, int most, double level)
    {
        var (low, high, mayBeAbove) = (0, most, totals.Length - 1 - RankOf(level, totals.Length));
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            (low, high) = CountAbove(totals, middle) <= mayBeAbove ? (low, middle) : (middle + 1, high);
        }

        return (double)low / Scenarios.PerMm;
    }

    /// <summary>At least zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Greatest(ReadOnlySpan<int> totals)
    {
        var byLane = Vector<int>.Zero;
        foreach (var some in MemoryMarshal.Cast<int, Vector<int>>(totals))
            byLane = Vector.Max(byLane, some);
        var greatest = 0;
        for (var lane = 0; lane < Vector<int>.Count; lane++)
            greatest = Math.Max(greatest, byLane[lane]);
        foreach (var total in totals[^(totals.Length % Vector<int>.Count)..])
            greatest = Math.Max(greatest, total);
        return greatest;
    }

    internal static int RankOf(double level, int count) => Math.Clamp((int)Math.Ceiling(level * count - 1e-9) - 1, 0, count - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountAbove(ReadOnlySpan<int> totals, int limit)
    {
        var (limits, counts) = (new Vector<int>(limit), Vector<int>.Zero);
        foreach (var some in MemoryMarshal.Cast<int, Vector<int>>(totals))
            counts -= Vector.GreaterThan(some, limits);
        var count = Vector.Sum(counts);
        foreach (var total in totals[^(totals.Length % Vector<int>.Count)..])
            count += total > limit ? 1 : 0;
        return count;
    }
}
