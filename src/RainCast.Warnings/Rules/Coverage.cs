using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;

namespace RainCast.Warnings.Rules;

/// <summary>The stations and hours that a run has a forecast for, and so the rules that it can fire.</summary>
/// <param name="Stations">Those with a value in some window.</param>
/// <param name="Outside">The ids of those with none, as outside the grid.</param>
public sealed record Coverage(
    string RunId,
    DateTime RunTime,
    int WindowHours,
    IReadOnlyList<Station> Stations,
    IReadOnlySet<string> Outside
)
{
    public static Coverage Of(EnsembleRun run)
    {
        var byValues = run
            .Stations.Index()
            .ToLookup(station => run.Windows.Any(window => run.RainMm(window, station.Index).Length > 0), station => station.Item);
        var outside = byValues[false].Select(station => station.Id).ToHashSet();
        return new Coverage(run.Id, run.RunTime, run.WindowHours, [.. byValues[true]], outside);
    }

    /// <summary>Why a rule can never fire on windows of this length, or null if it can.</summary>
    public static string? WhyNever(AlertRule rule, int windowHours)
    {
        var hours = rule.WindowHours ?? windowHours;
        if (hours % windowHours != 0)
            return $"a total over {hours} h cannot be made of {windowHours} h windows";
        if (rule.HorizonHours < windowHours)
            return $"no {windowHours} h window ends within a horizon of {rule.HorizonHours} h";
        return rule.ThresholdMm > Limits.RainMm(hours) ? $"{rule.ThresholdMm} mm in {hours} h is more than can fall" : null;
    }
}
