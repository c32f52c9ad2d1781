using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Risks;

namespace RainCast.Warnings.Incidents;

/// <summary>One storm among the risks, and the open incidents that stand for it. Either may be missing.</summary>
/// <param name="Stations">Each station's risks in the storm.</param>
internal sealed record MatchedStorm(Period Time, List<ExtremeRainAlert> Incidents, List<Risk[]> Stations)
{
    public static List<MatchedStorm> Match(WarningState before, RiskState risks, DateTime now)
    {
        var incidents = before.Open;
        var storms = StormTimes
            .Storms(risks.Periods().Concat(incidents.Select(told => told.Time().SpanWith(before.CurrentOf(told).Time()))))
            .ConvertAll(time => new MatchedStorm(time, IncidentsIn(time, incidents), risks.Within(time)));

        // A storm that has gone from one time and appeared at another has moved. That is no all-clear.
        foreach (var gone in storms.FindAll(storm => storm.Stations.Count == 0 && !storm.Time.IsOver(now)))
        {
            var appeared = storms
                .Where(storm => storm.ActiveStations(now).Any() && gone.Time.CouldMoveTo(storm.Time))
                .Where(storm => storm.Incidents.Count == 0 || storm.HasTakenOver(gone, before.Risks))
                .MinBy(storm => gone.Time.GapTo(storm.Time));
            if (appeared is null)
                continue;
            appeared.Incidents.AddRange(gone.Incidents);
            storms.Remove(gone);
        }

        return storms;
    }

    /// <summary>The stations whose rain is not over, or was measured.</summary>
    public IEnumerable<string> ActiveStations(DateTime now) =>
        Stations.Where(risks => Array.Exists(risks, risk => risk.IsActive(now))).Select(risks => risks[0].Station.Id);

    /// <summary>
    /// Whether a source has moved a station's rain from the storm that has gone into this one, which others had warned of.
    /// </summary>
    private bool HasTakenOver(MatchedStorm gone, RiskState before)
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
