using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;
using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>What is kept of one subscription between evaluations.</summary>
/// <param name="Terms">Stands for the stations and rules that the picture was drawn for. Null if they are not known.</param>
/// <param name="Runs">Stands for the runs that it was drawn from.</param>
/// <param name="Open">The last alert of each open incident: what the subscriber has been told.</param>
public sealed record Warnings(string? Terms, string? Runs, Picture Picture, IReadOnlyList<ExtremeRainAlert> Open)
{
    public static Warnings None { get; } = new(null, null, Picture.Empty, []);

    public static Warnings ToldBy(IReadOnlyList<ExtremeRainAlert> open) => new(null, null, Picture.ToldBy(open), open);

    /// <summary>The last messages of the incidents that end with no help from a forecast.</summary>
    public List<ExtremeRainAlert> Lapsed(DateTime now, DateTimeOffset issuedAt)
    {
        List<ExtremeRainAlert> alerts = [];
        foreach (var incident in Open)
        {
            if (RunAges.IsAhead(incident.Run.RunTime, incident.IssuedAt))
                alerts.Add(AlertChain.Expire(incident, EndReasons.RunWithdrawn, issuedAt));
            else if (incident.Expires <= now)
                alerts.Add(AlertChain.Expire(incident, EndReasons.TimePassed, issuedAt));
        }

        return alerts;
    }

    /// <summary>What stands once these alerts have been sent.</summary>
    public Warnings After(IReadOnlyCollection<ExtremeRainAlert> alerts)
    {
        var untouched = Open.ExceptBy(alerts.Select(alert => alert.IncidentId), incident => incident.IncidentId);
        var latest = alerts.GroupBy(alert => alert.IncidentId).Select(ofIncident => ofIncident.Last());
        return this with { Open = [.. untouched, .. latest.Where(alert => alert.IsOpen())] };
    }
}
