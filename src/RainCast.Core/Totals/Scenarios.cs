using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;

namespace RainCast.Core.Totals;

/// <summary>
/// Possible courses of the rain at one station, by ensemble copula coupling (Schefzik et al. 2013): each window's quantiles
/// are put in the order of the raw members. A scenario follows the same member in every window and at every station, so
/// scenarios can be summed over time and compared over space. The same run always gives the same scenarios.
/// Only one thread may use them.
/// </summary>
public sealed class Scenarios
{
    /// <summary>Amounts are whole hundredths of a millimetre, so that sums are exact and sorting is quick.</summary>
    public const int PerMm = 100;

    /// <summary>Each member leads as many scenarios as it takes to reach this. With only 51, the tail would be cut off.</summary>
    private const int LeastCount = 1000;

    private readonly RunForecast forecast;
    private readonly int station;
    private readonly int[] members;
    private readonly int repeats;
    private readonly int[]?[] windows;
    private readonly QuickRandom random;
    private int coupled;

    public Scenarios(RunForecast forecast, int station)
    {
        this.forecast = forecast;
        this.station = station;
        var run = forecast.Run;
        members = MembersOf(run);
        repeats = CountFor(members.Length) / members.Length;
        random = new QuickRandom(Sampling.SeedFor($"{run.Id}/{run.Stations[station].Id}"));
        windows = new int[]?[run.Windows.Count];
    }

    public int Count => members.Length * repeats;

    /// <summary>The members' numbers. The scenarios go through them in this order, again and again.</summary>
    public static int[] MembersOf(EnsembleRun run) => [.. run.Windows.SelectMany(window => window.Members).Distinct().Order()];

    public static int CountFor(int members) => (LeastCount + members - 1) / members * members;

    /// <summary>Each scenario's rain in a window, or null where the station has no value. It must not be changed.</summary>
    public int[]? In(int window)
    {
        // The windows draw in order, so each is the same whether or not later ones are asked for.
        for (; coupled <= window; coupled++)
            windows[coupled] = forecast.At(coupled, station) is { } rain ? Couple(coupled, rain) : null;
        return windows[window];
    }

    /// <summary>Fills in each scenario's total over the hours to this window's end. False if a window in them is missing.</summary>
    public bool TryTotal(int hours, int lastWindow, Span<int> totals)
    {
        if (forecast.Covering(hours, lastWindow) is not { } parts)
            return false;
        totals.Clear();
        foreach (var part in parts)
        {
            if (In(part) is not { } amounts)
                return false;
            Add(amounts, totals);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<int> amounts, Span<int> totals)
    {
        var sums = MemoryMarshal.Cast<int, Vector<int>>(totals);
        var terms = MemoryMarshal.Cast<int, Vector<int>>(amounts)[..sums.Length];
        for (var i = 0; i < sums.Length; i++)
            sums[i] += terms[i];
        for (var i = sums.Length * Vector<int>.Count; i < totals.Length; i++)
            totals[i] += amounts[i];
    }

    private int[] Couple(int window, IRainAmounts rain)
    {
        var (order, rainMm) = RankMembers(window);
        var (amounts, turns) = (new int[Count], new int[members.Length]);
        Span<int> quantiles = stackalloc int[Count];
        FillQuantiles(rain, quantiles);
        foreach (ref var turn in turns.AsSpan())
            turn = random.Below(repeats);
        var ties = Ties(rainMm);
        for (var repeat = 0; repeat < repeats; repeat++)
        {
            // Members with the same rain, above all the dry ones, are ranked afresh each time.
            foreach (var (rank, firstTied) in ties)
            {
                var other = firstTied + random.Below(rank - firstTied + 1);
                (order[rank], order[other]) = (order[other], order[rank]);
            }

            // A rank owns a band of neighbouring quantiles, and goes through them all in turn.
            var scenarios = amounts.AsSpan(repeat * order.Length);
            for (int rank = 0, band = repeats; rank < order.Length; rank++)
            {
                var turn = turns[rank] + repeat;
                // turn % band, with neither a division nor a branch.
                scenarios[order[rank]] = quantiles[rank * band + turn - (band & ((band - 1 - turn) >> 31))];
            }
        }

        return amounts;
    }

    private static List<(int Rank, int FirstTied)> Ties(float[] sortedMm)
    {
        List<(int, int)> ties = [];
        for (int rank = 1, first = 0; rank < sortedMm.Length; rank++)
        {
            if (sortedMm[rank] == sortedMm[first])
                ties.Add((rank, first));
            else
                first = rank;
        }

        return ties;
    }

    // A member that this window lacks borrows another's rain, so that its rank is a fair draw.
    private (int[] Order, float[] RainMm) RankMembers(int index)
    {
        var (run, window) = (forecast.Run, forecast.Run.Windows[index]);
        var present = run.RainMm(window, station);
        var rainMm =
            present.Length == members.Length
                ? present
                : Array.ConvertAll(members, member =>
                    Array.BinarySearch(window.Members, member) is var place and >= 0
                    && window.At(run.IndexOf(EnsembleRun.Rain), station)[place] is var mm and not float.NaN
                        ? mm
                        : present[random.Below(present.Length)]
                );
        int[] order = [.. Enumerable.Range(0, members.Length)];
        Array.Sort(rainMm, order);
        return (order, rainMm);
    }

    private void FillQuantiles(IRainAmounts rain, Span<int> quantiles)
    {
        var mostMm = Limits.RainMm(forecast.Run.WindowHours);
        // The raw ensemble's quantiles are steps, which a line would blur.
        var longestLine = rain is ParametricRain ? 8 : 1;
        // From the top down to the first dry one. A straight line serves for each few, except where the tail bends sharply.
        for (
            int i = Count - 1, above = i, aboveAmount = 0;
            above > 0 && (above == Count - 1 || aboveAmount > 0);
            i = Math.Max(0, i - Math.Min(longestLine, 1 + (Count - i) / 16))
        )
        {
            var amount = quantiles[i] = (int)Math.Round(PerMm * Math.Min(mostMm, rain.QuantileMm((i + 0.5) / Count)));
            for (var between = i + 1; between < above; between++)
                quantiles[between] = amount + (aboveAmount - amount) * (between - i) / (above - i);
            (above, aboveAmount) = (i, amount);
        }
    }

    /// <summary>SplitMix64. A seeded <see cref="Random"/> is several times slower, and this is drawn from millions of times.</summary>
    private sealed class QuickRandom(int seed)
    {
        private ulong state = (ulong)seed;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Below(int bound)
        {
            var mixed = state += 0x9E3779B97F4A7C15;
            mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
            mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
            return (int)(((mixed >> 32) * (uint)bound) >> 32);
        }
    }
}
