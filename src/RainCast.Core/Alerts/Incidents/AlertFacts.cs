using RainCast.Contracts;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>What an alert's fields come to.</summary>
public static class AlertFacts
{
    /// <summary>Whether its incident stands once it has been sent.</summary>
    public static bool IsOpen(this ExtremeRainAlert alert) => !alert.Test && alert.Status is AlertStatus.Raised or AlertStatus.Updated;

    public static Period Time(this ExtremeRainAlert alert) => Period.Between(alert.Start, alert.End);

    public static Period Time(this WarningPeriod period) => Period.Between(period.Start, period.End);

    /// <summary>A station that was stored with no periods of its own has the alert's level and time.</summary>
    public static IReadOnlyList<WarningPeriod> PeriodsIn(this StationAtRisk station, ExtremeRainAlert alert) =>
        station.Periods ?? [new WarningPeriod { Level = alert.Level, Start = alert.Start, End = alert.End }];
}
