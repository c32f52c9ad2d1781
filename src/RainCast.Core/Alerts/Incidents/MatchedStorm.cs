using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>The risks of one storm, and the open incidents that stand for it. Either may be empty.</summary>
internal sealed record MatchedStorm(List<ExtremeRainAlert> Incidents, List<Risk> Risks)
{
    public static List<MatchedStorm> Match(IEnumerable<ExtremeRainAlert> incidents, IEnumerable<Risk> risks, DateTime now)
    {
        var pictured = StormTimes.ByStorm(risks, risk => risk.Period).Select(ofOne => new MatchedStorm([], ofOne));
        var told = incidents.Select(incident => new MatchedStorm([incident], []));
        var storms = StormTimes.ByStorm(pictured.Concat(told), storm => storm.Time()).ConvertAll(Join);

        // A storm that has gone from one time and appeared at another has moved. That is no all-clear.
        foreach (var gone in storms.FindAll(storm => storm.Risks.Count == 0 && !storm.Time().IsOver(now)))
        {
            var time = gone.Time();
            var appeared = storms
                .Where(storm => storm.Incidents.Count == 0 && time.CouldMoveTo(storm.Time()))
                .MinBy(storm => time.GapTo(storm.Time()));
            if (appeared is null)
                continue;
            appeared.Incidents.AddRange(gone.Incidents);
            storms.Remove(gone);
        }

        return storms;
    }

    private static MatchedStorm Join(List<MatchedStorm> parts) =>
        new([.. parts.SelectMany(part => part.Incidents)], [.. parts.SelectMany(part => part.Risks)]);

    private Period Time() => Period.Spanning(Incidents.Select(incident => incident.Time()).Concat(Risks.Select(risk => risk.Period)));
}
