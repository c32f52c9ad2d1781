using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Warnings.Incidents;

/// <summary>What an alert's fields come to.</summary>
public static class AlertFacts
{
    /// <summary>Whether its incident stands once it has been sent.</summary>
    public static bool IsOpen(this ExtremeRainAlert alert) => !alert.Test && alert.Status is AlertStatus.Raised or AlertStatus.Updated;

    public static Period Time(this ExtremeRainAlert alert) => Period.Between(alert.Start, alert.End);

    /// <summary>From when the first of its stations is at this level or above, until the last is.</summary>
    public static Period TimeAt(this ExtremeRainAlert alert, AlertLevel level)
    {
        Period? time = null;
        foreach (var station in alert.Stations.TakeWhile(station => !(station.Level < level)))
        {
            // A station's periods are the gravest first.
            var periods = station.PeriodsIn(alert);
            for (var index = 0; index < periods.Count && periods[index].Level >= level; index++)
                time = time?.SpanWith(periods[index].Time()) ?? periods[index].Time();
        }

        return time ?? alert.Time();
    }

    public static Period Time(this WarningPeriod period) => Period.Between(period.Start, period.End);

    /// <summary>A station that was stored with no periods of its own has the alert's level and time.</summary>
    public static IReadOnlyList<WarningPeriod> PeriodsIn(this StationAtRisk station, ExtremeRainAlert alert) =>
        station.Periods ?? [new WarningPeriod { Level = alert.Level, Start = alert.Start, End = alert.End }];

    /// <summary>The chance that the station's rule asks for: over its span if it has one, else in its likeliest window.</summary>
    public static double Chance(this StationAtRisk station) => station.Within?.Probability ?? station.Probability;

    /// <summary>Whether the station has its level by its gauge's readings alone.</summary>
    public static bool IsMeasuredAtItsLevel(this StationAtRisk station) => station.Measured is { } rain && rain.Level == station.Level;

    internal static bool IsNewlyMeasured(this ExtremeRainAlert alert, StationAtRisk station) =>
        alert.Changes.Any(change => change.Kind == ChangeKinds.Measured && change.StationIds.Contains(station.StationId));

    /// <summary>The age in whole hours of the run that the leading figures are from, if it is stale.</summary>
    internal static int? RunAgeAt(this ExtremeRainAlert alert, DateTime now, TimeSpan staleAfter)
    {
        var key = alert.Stations is [{ RunId: { } runId }, ..] ? runId[(runId.IndexOf('/') + 1)..] : null;
        return AgeHours(key is null ? alert.Run.RunTime.UtcDateTime : UtcTime.FromKey(key), now, staleAfter);
    }

    internal static int? AgeHours(DateTime runTime, DateTime now, TimeSpan staleAfter) =>
        now - runTime > staleAfter ? (int)(now - runTime).TotalHours : null;

    /// <summary>Whether two alerts give the same stations, times and figures from the same run.</summary>
    internal static bool HasFiguresOf(this ExtremeRainAlert alert, ExtremeRainAlert other) =>
        (alert.Run.RunId, alert.Run.Revision, alert.Probability) == (other.Run.RunId, other.Run.Revision, other.Probability)
        && alert.RunAgeHours.HasValue == other.RunAgeHours.HasValue
        && alert.Stations.Count == other.Stations.Count
        && alert.Stations.Zip(other.Stations).All(pair => IsSame(pair.First, pair.Second));

    // A record compares its lists by reference.
    private static bool IsSame(StationAtRisk one, StationAtRisk other) =>
        one with { Periods = other.Periods, BeyondReasons = other.BeyondReasons } == other
        && (one.Periods ?? []).SequenceEqual(other.Periods ?? [])
        && one.BeyondReasons.SequenceEqual(other.BeyondReasons);
}
