using System.Collections.Concurrent;
using System.Numerics;

namespace RainCast.Core.Alerts;

/// <summary>One criterion at a set of stations, for all the rules that have both. Each array is by window.</summary>
internal sealed class AreaOutlook(StationOutlook[] stations, int windows)
{
    private readonly ConcurrentDictionary<int, float[]> wettestByCount = new(concurrencyLevel: 1, capacity: 1);

    public double[] AtLikeliestStation { get; } =
        stations.Aggregate(new double[windows], (highest, station) => RaiseTo(highest, station.Probabilities));

    public double[] AtAnyStation =>
        field ??= [.. AtLikeliestStation.Select((likeliest, window) => Math.Max(likeliest, ShareOfScenarios(window)))];

    /// <summary>The stations where it is at some time this likely.</summary>
    public StationOutlook[] Reaching(double probability) => Array.FindAll(stations, station => station.Highest >= probability);

    /// <summary>The highest ensemble mean among stations from <see cref="Reaching"/>, whose number tells which they are.</summary>
    public float[] WettestMm(StationOutlook[] reaching) =>
        wettestByCount.GetOrAdd(reaching.Length, _ =>
            reaching.Aggregate(new float[windows], (wettest, station) => RaiseTo(wettest, station.WindowMeansMm))
        );

    // A NaN raises nothing, since it passes no comparison.
    private static T[] RaiseTo<T>(T[] highest, T[] values)
        where T : INumber<T>
    {
        var i = 0;
        for (; i <= highest.Length - Vector<T>.Count; i += Vector<T>.Count)
        {
            Vector<T> sofar = new(highest, i),
                next = new(values, i);
            Vector.ConditionalSelect(Vector.GreaterThan(next, sofar), next, sofar).CopyTo(highest, i);
        }

        for (; i < highest.Length; i++)
            highest[i] = values[i] > highest[i] ? values[i] : highest[i];
        return highest;
    }

    private double ShareOfScenarios(int window)
    {
        ulong[]? passed = null;
        foreach (var station in stations)
        {
            if (station.Marks[window] is not { } marks)
                continue;
            passed ??= new ulong[marks.Length];
            for (var i = 0; i < marks.Length; i++)
                passed[i] |= marks[i];
        }

        return passed is null ? 0 : (double)passed.Sum(BitOperations.PopCount) / stations[0].Scenarios;
    }
}
