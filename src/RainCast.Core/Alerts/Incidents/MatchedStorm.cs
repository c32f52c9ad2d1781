using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>One storm of the picture, and the open incidents that stand for it. Either may be missing.</summary>
/// <param name="Stations">Each station's risks in the storm.</param>
internal sealed record MatchedStorm(Period Time, List<ExtremeRainAlert> Incidents, List<Risk[]> Stations)
{
    public static List<MatchedStorm> Match(IReadOnlyList<ExtremeRainAlert> incidents, Picture before, Picture picture, DateTime now)
    {
        var storms = StormTimes
            .Storms(picture.Periods().Concat(incidents.Select(incident => incident.Time())))
            .ConvertAll(time => new MatchedStorm(time, IncidentsIn(time, incidents), picture.Within(time)));

        // A storm that has gone from one time and appeared at another has moved. That is no all-clear.
        foreach (var gone in storms.FindAll(storm => storm.Stations.Count == 0 && !storm.Time.IsOver(now)))
        {
            var appeared = storms
                .Where(storm => storm.Stations.Count > 0 && gone.Time.CouldMoveTo(storm.Time))
                .Where(storm => storm.Incidents.Count == 0 || storm.HasTakenOver(gone, before))
                .MinBy(storm => gone.Time.GapTo(storm.Time));
            if (appeared is null)
                continue;
            appeared.Incidents.AddRange(gone.Incidents);
            storms.Remove(gone);
        }

        return storms;
    }

    /// <summary>The stations whose rain is not over.</summary>
    public IEnumerable<string> StationsAhead(DateTime now) =>
        Stations.Where(risks => Array.Exists(risks, risk => !risk.Period.IsOver(now))).Select(risks => risks[0].Station.Id);

    /// <summary>
    /// Whether a source has moved a station's rain from the storm that has gone into this one, which others had warned of.
    /// </summary>
    private bool HasTakenOver(MatchedStorm gone, Picture before)
    {
        static IEnumerable<(string, string)> Words(IEnumerable<Risk[]> stations) =>
            stations.SelectMany(risks => risks).Select(risk => (risk.Station.Id, risk.Evidence.Source));
        return Words(Stations)
            .Except(Words(before.Within(Time)))
            .Intersect(Words(before.Within(gone.Time.WidenedBy(StormTimes.Slack))))
            .Any();
    }

    private static List<ExtremeRainAlert> IncidentsIn(Period time, IEnumerable<ExtremeRainAlert> incidents) =>
        [.. incidents.Where(incident => time.Contains(incident.Time())).OrderBy(incident => incident.Start)];
}
