using RainCast.Contracts;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A subscriber that does what docs/alerts.md says, and no more.</summary>
internal sealed class ModelClient
{
    private static readonly TimeSpan GoodTo = TimeSpan.FromHours(6);

    private readonly Dictionary<Guid, ExtremeRainAlert> latest = [];

    /// <returns>False if it ignores the alert.</returns>
    public bool Hear(ExtremeRainAlert alert)
    {
        if (alert.Test || alert.CaseStudy)
            return false;
        if (latest.TryGetValue(alert.IncidentId, out var known) && known.Sequence >= alert.Sequence)
            return false;
        latest[alert.IncidentId] = alert;
        return true;
    }

    public List<ExtremeRainAlert> Standing(DateTimeOffset now) =>
        [.. latest.Values.Where(alert => alert.Status is AlertStatus.Raised or AlertStatus.Updated && alert.Expires > now)];

    public bool Holds(string stationId, AlertLevel level, DateTimeOffset at, DateTimeOffset now) =>
        Standing(now)
            .SelectMany(alert => alert.Stations)
            .Where(station => station.StationId == stationId && station.Level >= level)
            .SelectMany(station => station.Periods)
            .Any(period => period.Level >= level && period.Start - GoodTo <= at && at <= period.End + GoodTo);
}
