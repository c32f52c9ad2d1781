using RainCast.Contracts;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>The difference between a storm in the picture and the alerts that stand for it, and whether it is worth a message.</summary>
internal sealed class Difference
{
    /// <summary>In a large area some station eases with every run. That waits for the next message, until this share of them has.</summary>
    private const double ShareEasedForNews = 0.25;

    private readonly IReadOnlyList<ExtremeRainAlert> told;
    private readonly StormDescription storm;
    private readonly DateTime now;
    private readonly List<(StationAtRisk Station, StationChange Change)> stations = [];
    private readonly bool hasNewTerms;

    /// <param name="hasNewTerms">The subscription's stations or rules have changed since the last picture.</param>
    public Difference(IReadOnlyList<ExtremeRainAlert> told, StormDescription storm, bool hasNewTerms, Moment moment)
    {
        this.hasNewTerms = hasNewTerms;
        this.told = told;
        this.storm = storm;
        now = moment.Now;
        StationChange Compare(IReadOnlyList<WarningPeriod> before, IReadOnlyList<WarningPeriod> after) =>
            moment.Changes.Of([before, after], () => new StationChange(before, after, now));

        var toldPeriods = PeriodsByStation(told);
        foreach (var station in storm.Stations)
        {
            toldPeriods.Remove(station.StationId, out var periods);
            stations.Add((station, Compare(periods ?? [], station.Periods ?? [])));
        }

        foreach (var gone in toldPeriods.Count == 0 ? [] : told.SelectMany(alert => alert.Stations))
        {
            if (toldPeriods.Remove(gone.StationId, out var periods))
                stations.Add((gone, Compare(periods, [])));
        }
    }

    /// <summary>Whatever adds to a warning is told at once. What takes from it must be more than the noise between runs.</summary>
    public bool IsNews() =>
        told.Count > 1
        || stations.Exists(station => station.Change.HasGrown || (hasNewTerms && station.Change.HasEased))
        || HasEasedClearly(told[0]);

    public void AddTo(ChangeList changes)
    {
        foreach (var (station, change) in stations)
        {
            var isByChoice = hasNewTerms && change.HasEased && !change.HasGrown;
            foreach (var kind in isByChoice ? [ChangeKinds.NoLongerAsked] : change.Kinds)
                changes.Add(kind, station);
        }

        if (told.Count > 1)
            changes.Add(ChangeKinds.Merged);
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
