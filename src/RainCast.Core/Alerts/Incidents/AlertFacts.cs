using RainCast.Contracts;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>What an alert's fields come to.</summary>
public static class AlertFacts
{
    /// <summary>Whether its incident stands once it has been sent.</summary>
    public static bool IsOpen(this ExtremeRainAlert alert) => !alert.Test && alert.Status is AlertStatus.Raised or AlertStatus.Updated;

    public static Period Time(this ExtremeRainAlert alert) => Period.Between(alert.Start, alert.End);

    /// <summary>From when the first of its stations is at this level or above, until the last is.</summary>
    public static Period TimeAt(this ExtremeRainAlert alert, AlertLevel level)
    {
        var periods = alert.Stations.TakeWhile(station => !(station.Level < level)).SelectMany(station => station.PeriodsIn(alert));
        return Period.Spanning(periods.Where(period => period.Level >= level).Select(period => period.Time()));
    }

    public static Period Time(this WarningPeriod period) => Period.Between(period.Start, period.End);

    /// <summary>A station that was stored with no periods of its own has the alert's level and time.</summary>
    public static IReadOnlyList<WarningPeriod> PeriodsIn(this StationAtRisk station, ExtremeRainAlert alert) =>
        station.Periods ?? [new WarningPeriod { Level = alert.Level, Start = alert.Start, End = alert.End }];
}
