using RainCast.Contracts;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>The difference between a storm in the picture and the alerts that stand for it, and whether it is worth a message.</summary>
internal sealed class Difference
{
    /// <summary>In a large area some station eases with every run. That waits for the next message, until this share of them has.</summary>
    private const double ShareEasedForNews = 0.25;

    private static readonly string[] KindsInOrder =
    [
        ChangeKinds.NewPlaces,
        ChangeKinds.Graver,
        ChangeKinds.Earlier,
        ChangeKinds.Later,
        ChangeKinds.Longer,
        ChangeKinds.Shorter,
        ChangeKinds.Milder,
        ChangeKinds.Over,
    ];

    private readonly IReadOnlyList<ExtremeRainAlert> told;
    private readonly StormDescription storm;
    private readonly DateTime now;
    private readonly List<StationChange> stations = [];

    public Difference(IReadOnlyList<ExtremeRainAlert> told, StormDescription storm, DateTime now)
    {
        this.told = told;
        this.storm = storm;
        this.now = now;
        Dictionary<string, IReadOnlyList<WarningPeriod>> toldPeriods = [];
        foreach (var alert in told)
        {
            foreach (var station in alert.Stations)
                toldPeriods[station.StationId] = [.. toldPeriods.GetValueOrDefault(station.StationId, []), .. station.PeriodsIn(alert)];
        }

        foreach (var station in storm.Stations)
        {
            toldPeriods.Remove(station.StationId, out var periods);
            stations.Add(new StationChange(station.StationId, periods ?? [], station.Periods ?? [], now));
        }

        stations.AddRange(toldPeriods.Select(gone => new StationChange(gone.Key, gone.Value, [], now)));
    }

    /// <summary>Whatever adds to a warning is told at once. What takes from it must be more than the noise between runs.</summary>
    public bool IsNews() => told.Count > 1 || stations.Exists(station => station.HasGrown) || HasEasedClearly(told[0]);

    public List<AlertChange> Changes()
    {
        var byKind = stations
            .SelectMany(station => station.Kinds(), (station, kind) => (station.StationId, Kind: kind))
            .ToLookup(change => change.Kind, change => change.StationId);
        var changes = KindsInOrder.Where(byKind.Contains).Select(kind => new AlertChange { Kind = kind, StationIds = [.. byKind[kind]] });
        return told.Count > 1 ? [.. changes, new AlertChange { Kind = ChangeKinds.Merged, StationIds = [] }] : [.. changes];
    }

    private bool HasEasedClearly(ExtremeRainAlert last)
    {
        var expected = last.Stations.SelectMany(station => station.PeriodsIn(last)).Where(period => period.End > now);
        if (expected.Any(period => period.Level > storm.Gravest.Level) || stations.Exists(station => station.LevelsLost > 1))
            return true;

        // An alert that was stored without its stations' own times cannot have said too much of them.
        var hasOwnTimes = last.Stations.All(station => station.Periods is not null);
        var eased = stations.Count(station => hasOwnTimes ? station.HasEased : station.LevelsLost > 0);
        var endsSooner = last.End > now && last.End - storm.Period.End > StormTimes.Slack;
        return endsSooner || (eased > 0 && eased >= ShareEasedForNews * last.Stations.Count);
    }
}
