using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>One storm of the picture, and the open incidents that stand for it. Either may be missing.</summary>
/// <param name="Stations">Each station's risks in the storm.</param>
internal sealed record MatchedStorm(Period Time, List<ExtremeRainAlert> Incidents, List<Risk[]> Stations)
{
    public static List<MatchedStorm> Match(IReadOnlyList<ExtremeRainAlert> incidents, Picture picture, DateTime now)
    {
        var storms = StormTimes
            .Storms(picture.Periods().Concat(incidents.Select(incident => incident.Time())))
            .ConvertAll(time => new MatchedStorm(time, IncidentsIn(time, incidents), picture.Within(time)));

        // A storm that has gone from one time and appeared at another has moved. That is no all-clear.
        foreach (var gone in storms.FindAll(storm => storm.Stations.Count == 0 && !storm.Time.IsOver(now)))
        {
            var appeared = storms
                .Where(storm => storm.Incidents.Count == 0 && gone.Time.CouldMoveTo(storm.Time))
                .MinBy(storm => gone.Time.GapTo(storm.Time));
            if (appeared is null)
                continue;
            appeared.Incidents.AddRange(gone.Incidents);
            storms.Remove(gone);
        }

        return storms;
    }

    private static List<ExtremeRainAlert> IncidentsIn(Period time, IEnumerable<ExtremeRainAlert> incidents) =>
        [.. incidents.Where(incident => time.Contains(incident.Time())).OrderBy(incident => incident.Start)];
}
