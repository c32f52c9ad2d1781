using System.Numerics;

namespace RainCast.Core.Alerts;

/// <summary>One criterion at one station. Each array is by the window that a total ends with.</summary>
/// <param name="Probabilities">NaN where the total cannot be made.</param>
/// <param name="Marks">The scenarios that pass the threshold, if a rule of any station asked. Null where none does.</param>
/// <param name="AmountsMm">The median and the 0.9 quantile, where the probability is high enough to matter.</param>
internal sealed record StationOutlook(int Station, double[] Probabilities, ulong[]?[] Marks, (double Median, double High)[] AmountsMm, float[] WindowMeansMm, int Scenarios)
{
    public double Highest { get; } = Probabilities.Max(probability => double.IsNaN(probability) ? 0 : probability);
}

/// <summary>What one run says of one rule at a set of stations.</summary>
public sealed class RuleOutlook
{
    internal RuleOutlook(AlertRule rule, int windowHours, IReadOnlyList<int> leadHours, List<StationOutlook> stations)
    {
        (Rule, WindowHours, Stations) = (rule, windowHours, stations);
        var probabilities = new double[leadHours.Count];
        for (var window = 0; window < probabilities.Length && !(leadHours[window] > rule.HorizonHours); window++)
        {
            foreach (var station in stations)
            {
                if (station.Probabilities[window] > probabilities[window]) probabilities[window] = station.Probabilities[window];
            }

            if (rule.AnyStation) probabilities[window] = Math.Max(probabilities[window], AtAnyStation(window));
        }

        Probabilities = probabilities;
    }

    public AlertRule Rule { get; }

    public int WindowHours { get; }

    /// <summary>By the window that a total ends with. 0 beyond the horizon, and where it is too low to matter.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>Only those whose probability is high enough to matter.</summary>
    internal List<StationOutlook> Stations { get; }

    private double AtAnyStation(int window)
    {
        ulong[]? passed = null;
        foreach (var station in Stations)
        {
            if (station.Marks[window] is not { } marks) continue;
            passed ??= new ulong[marks.Length];
            for (var i = 0; i < marks.Length; i++) passed[i] |= marks[i];
        }

        return passed is null ? 0 : (double)passed.Sum(BitOperations.PopCount) / Stations[0].Scenarios;
    }
}
