using System.Numerics;

namespace RainCast.Core.Totals;

/// <summary>Statistics of the totals from <see cref="Scenarios"/>.</summary>
public static class ScenarioTotals
{
    private const int DigitBits = 7;

    /// <summary>The greatest total that is not above this amount.</summary>
    public static int LimitOf(double mm) => (int)Math.Floor(mm * Scenarios.PerMm + 1e-6);

    public static double ShareAbove(ReadOnlySpan<int> totals, double mm)
    {
        var (limit, counts, i) = (LimitOf(mm), Vector<int>.Zero, 0);
        for (; i <= totals.Length - Vector<int>.Count; i += Vector<int>.Count) counts -= Vector.GreaterThan(new Vector<int>(totals[i..]), new Vector<int>(limit));
        var count = Vector.Sum(counts);
        for (; i < totals.Length; i++) count += totals[i] > limit ? 1 : 0;
        return (double)count / totals.Length;
    }

    /// <summary>A bit for each scenario, set where it is above the amount.</summary>
    public static ulong[] MarkAbove(ReadOnlySpan<int> totals, double mm)
    {
        var (limit, marks) = (LimitOf(mm), new ulong[(totals.Length + 63) / 64]);
        for (var i = 0; i < totals.Length; i++) marks[i >> 6] |= (ulong)((uint)(limit - totals[i]) >> 31) << i;
        return marks;
    }

    public static double QuantileMm(ReadOnlySpan<int> sorted, double level) =>
        (double)sorted[Math.Clamp((int)Math.Ceiling(level * sorted.Length - 1e-9) - 1, 0, sorted.Length - 1)] / Scenarios.PerMm;

    /// <summary>A radix sort of the wet totals. A comparison sort would take most of a cycle's time.</summary>
    public static void Sort(Span<int> totals)
    {
        Span<int> spare = stackalloc int[totals.Length];
        Span<int> starts = stackalloc int[1 << DigitBits];
        var (wet, allBits) = (0, 0);
        foreach (var total in totals)
        {
            spare[wet] = total;
            wet += total > 0 ? 1 : 0;
            allBits |= total;
        }

        scoped Span<int> from = spare[..wet], to = totals[^wet..];
        for (var shift = 0; allBits >> shift != 0; shift += DigitBits)
        {
            starts.Clear();
            foreach (var total in from) starts[(total >> shift) & ((1 << DigitBits) - 1)]++;
            var before = 0;
            foreach (ref var start in starts) (start, before) = (before, before + start);
            foreach (var total in from) to[starts[(total >> shift) & ((1 << DigitBits) - 1)]++] = total;
            var filled = to;
            to = from;
            from = filled;
        }

        from.CopyTo(totals[^wet..]);
        totals[..^wet].Clear();
    }
}
