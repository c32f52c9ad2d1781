using RainCast.Contracts;
using RainCast.Warnings.Risks;

namespace RainCast.Warnings.Incidents;

/// <summary>The difference between a storm as it is now and the alerts that stand for it, and whether it is worth a message.</summary>
internal sealed class Difference
{
    /// <summary>In a large area some station eases with every run. That waits for the next message, until this share of them has.</summary>
    private const double ShareEasedForNews = 0.25;

    private static readonly object Absent = new();

    private readonly IReadOnlyList<ExtremeRainAlert> told;
    private readonly ExtremeRainAlert storm;
    private readonly EvaluationContext context;
    private readonly List<(StationAtRisk Station, StationChange Change)> stations = [];
    private readonly bool hasNewTerms;
    private readonly bool hasSameRuns;

    public Difference(IReadOnlyList<ExtremeRainAlert> told, ExtremeRainAlert storm, Watch watch, EvaluationContext context)
    {
        hasNewTerms = watch.HasNewTerms;
        hasSameRuns = watch.HasSameRuns;
        this.told = told;
        this.storm = storm;
        this.context = context;

        var toldStations = ByStation(told);
        foreach (var station in storm.Stations)
        {
            toldStations.Remove(station.StationId, out var before);
            stations.Add((station, Compare(before, station)));
        }

        foreach (var gone in toldStations.Count == 0 ? [] : told.SelectMany(alert => alert.Stations))
        {
            if (toldStations.Remove(gone.StationId, out var before))
                stations.Add((gone, Compare(before, null)));
        }
    }

    /// <summary>Whether rain that was told as measured no longer counts as it did.</summary>
    public bool HasRetraction => stations.Exists(station => station.Change.IsRetracted);

    /// <summary>Whatever adds to a warning is told at once. What takes from it must be more than the noise between runs.</summary>
    public bool IsNews() =>
        told.Count > 1
        || stations.Exists(station => station.Change.HasGrown || station.Change.IsNewlyMeasured || LargeChangeAt(station) is not null)
        || HasRetraction
        || (hasNewTerms && stations.Exists(station => station.Change.HasEased))
        || HasEasedClearly(told[0]);

    public void AddTo(ChangeList changes)
    {
        foreach (var (station, change) in stations)
        {
            var isByChoice = hasNewTerms && (change.HasEased || change.IsRetracted) && !change.HasGrown;
            foreach (var kind in isByChoice ? [ChangeKinds.NoLongerAsked] : change.Kinds)
                changes.Add(kind, station);
            if (LargeChangeAt((station, change)) is { } large)
                changes.Add(large, station);
        }

        if (told[0].Run.Source == storm.Run.Source && told[0].Run.ModelVersion != storm.Run.ModelVersion)
            changes.Add(ChangeKinds.ModelChanged);
        if (told.Count > 1)
            changes.Add(ChangeKinds.Merged);
    }

    /// <summary>A station of several alerts has all of their periods.</summary>
    private static Dictionary<string, StationAtRisk> ByStation(IReadOnlyList<ExtremeRainAlert> alerts)
    {
        Dictionary<string, StationAtRisk> byId = new(alerts[0].Stations.Count);
        foreach (var alert in alerts)
        {
            foreach (var station in alert.Stations)
            {
                var own = station.Periods is null ? station with { Periods = station.PeriodsIn(alert) } : station;
                if (!byId.TryAdd(station.StationId, own) && byId[station.StationId] is var other)
                    byId[station.StationId] = other with { Periods = [.. other.PeriodsIn(alert), .. own.PeriodsIn(alert)] };
            }
        }

        return byId;
    }

    private StationChange Compare(StationAtRisk? before, StationAtRisk? after)
    {
        ReadOnlySpan<object> pair = [before ?? Absent, after ?? Absent];
        return context.Changes.Find(pair) ?? context.Changes.Add([.. pair], new StationChange(before, after, context.Now));
    }

    /// <summary>A change within one level counts at the gravest level, after a new run or reading. Weak input may only add.</summary>
    private string? LargeChangeAt((StationAtRisk Station, StationChange Change) at)
    {
        if (at.Change.LargeChange is not { } kind || at.Station.Level != storm.Level || hasNewTerms)
            return null;
        if (hasSameRuns && !at.Change.HasOtherReadings)
            return null;
        var mayEase = context.Damage.Count == 0 && storm.Run is { Partial: false, Degraded: false };
        return kind == ChangeKinds.Stronger || mayEase ? kind : null;
    }

    private bool HasEasedClearly(ExtremeRainAlert last)
    {
        var now = context.Now;
        var expected = last.Stations.SelectMany(station => station.PeriodsIn(last)).Where(period => period.End > now);
        if (expected.Any(period => period.Level > storm.Level) || stations.Exists(station => station.Change.LevelsLost > 1))
            return true;

        // An alert with no description is from a release that worked out its times otherwise, so only its levels can be compared.
        var hasOurTimes = last.Description != "";
        var eased = stations.Count(station => hasOurTimes ? station.Change.HasEased : station.Change.LevelsLost > 0);
        var endsSooner = hasOurTimes && last.End > now && last.End - storm.End > StormTimes.Slack;
        return endsSooner || (eased > 0 && eased >= ShareEasedForNews * last.Stations.Count);
    }
}
