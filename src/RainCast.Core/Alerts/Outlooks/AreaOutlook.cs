using System.Numerics;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>One criterion at a set of stations, for all the rules that have both. Each array is by window.</summary>
internal sealed class AreaOutlook(Criterion criterion, int[] places, int windows)
{
    public double[] AtLikeliestStation => field ??= [.. Enumerable.Range(0, windows).Select(Likeliest)];

    public double[] AtAnyStation =>
        field ??= [.. AtLikeliestStation.Select((likeliest, window) => Math.Max(likeliest, ShareOfScenarios(window)))];

    private StationOutlook[] Stations => field ??= [.. places.Select(place => criterion.Outlooks[place]).OfType<StationOutlook>()];

    private double Likeliest(int window)
    {
        var highest = 0.0;
        foreach (var station in Stations)
            highest = Math.Max(highest, station.Probabilities[window]);
        return highest;
    }

    private double ShareOfScenarios(int window)
    {
        ulong[]? passed = null;
        foreach (var station in Stations)
        {
            if (station.Marks[window] is not { } marks)
                continue;
            passed ??= new ulong[marks.Length];
            for (var i = 0; i < marks.Length; i++)
                passed[i] |= marks[i];
        }

        return passed is null ? 0 : (double)passed.Sum(BitOperations.PopCount) / Stations[0].Scenarios;
    }
}
