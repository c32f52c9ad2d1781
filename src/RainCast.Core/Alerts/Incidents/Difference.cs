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
    private readonly List<(string Id, StationChange Change)> stations = [];

    public Difference(IReadOnlyList<ExtremeRainAlert> told, StormDescription storm, Moment moment)
    {
        this.told = told;
        this.storm = storm;
        now = moment.Now;
        StationChange Compare(IReadOnlyList<WarningPeriod> before, IReadOnlyList<WarningPeriod> after) =>
            moment.Changes.Of([before, after], () => new StationChange(before, after, now));

        var toldPeriods = PeriodsByStation(told);
        foreach (var station in storm.Stations)
        {
            toldPeriods.Remove(station.StationId, out var periods);
            stations.Add((station.StationId, Compare(periods ?? [], station.Periods ?? [])));
        }

        stations.AddRange(toldPeriods.Select(gone => (gone.Key, Compare(gone.Value, []))));
    }

    /// <summary>Whatever adds to a warning is told at once. What takes from it must be more than the noise between runs.</summary>
    public bool IsNews() => told.Count > 1 || stations.Exists(station => station.Change.HasGrown) || HasEasedClearly(told[0]);

    public List<AlertChange> Changes()
    {
        var byKind = stations
            .SelectMany(station => station.Change.Kinds, (station, kind) => (station.Id, Kind: kind))
            .ToLookup(change => change.Kind, change => change.Id);
        var changes = KindsInOrder.Where(byKind.Contains).Select(kind => new AlertChange { Kind = kind, StationIds = [.. byKind[kind]] });
        return told.Count > 1 ? [.. changes, new AlertChange { Kind = ChangeKinds.Merged, StationIds = [] }] : [.. changes];
    }

    private static Dictionary<string, IReadOnlyList<WarningPeriod>> PeriodsByStation(IEnumerable<ExtremeRainAlert> alerts)
    {
        Dictionary<string, IReadOnlyList<WarningPeriod>> periods = [];
        foreach (var alert in alerts)
        {
            foreach (var station in alert.Stations)
            {
                var own = station.PeriodsIn(alert);
                periods[station.StationId] = periods.TryGetValue(station.StationId, out var others) ? [.. others, .. own] : own;
            }
        }

        return periods;
    }

    private bool HasEasedClearly(ExtremeRainAlert last)
    {
        var expected = last.Stations.SelectMany(station => station.PeriodsIn(last)).Where(period => period.End > now);
        if (expected.Any(period => period.Level > storm.Gravest.Level) || stations.Exists(station => station.Change.LevelsLost > 1))
            return true;

        // An alert that was stored without its stations' own times cannot have said too much of them.
        var hasOwnTimes = last.Stations.All(station => station.Periods is not null);
        var eased = stations.Count(station => hasOwnTimes ? station.Change.HasEased : station.Change.LevelsLost > 0);
        var endsSooner = last.End > now && last.End - storm.Period.End > StormTimes.Slack;
        return endsSooner || (eased > 0 && eased >= ShareEasedForNews * last.Stations.Count);
    }
}
