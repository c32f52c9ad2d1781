using RainCast.Contracts;
using RainCast.Warnings;
using RainCast.Warnings.Incidents;

namespace RainCast.Alerting.Delivery;

internal static class Overtaking
{
    /// <summary>Whether sending this alert now would tell the subscriber something that no longer holds.</summary>
    /// <param name="open">The alerts that stand for its subscription.</param>
    public static bool IsOvertaken(ExtremeRainAlert alert, IEnumerable<ExtremeRainAlert> open)
    {
        if (alert.IsOpen())
            return !open.Any(standing => standing.Id == alert.Id);
        // An ending is overtaken when the same rain has been warned of again. That of a merged incident says just that.
        return alert is { Test: false, MergedInto: null }
            && open.Any(standing => standing.IssuedAt > alert.IssuedAt && IsSameRain(standing, alert));
    }

    private static bool IsSameRain(ExtremeRainAlert one, ExtremeRainAlert other) =>
        one.Time().IsOneStormWith(other.Time())
        || one.Stations.Select(station => station.StationId).Intersect(other.Stations.Select(station => station.StationId)).Any();
}
