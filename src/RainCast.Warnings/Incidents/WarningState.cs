using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Warnings.Risks;
using RainCast.Warnings.Wording;

namespace RainCast.Warnings.Incidents;

/// <summary>What is kept of one subscription between evaluations.</summary>
/// <param name="Terms">Stands for the stations and rules that the risks were worked out for. Null if they are not known.</param>
/// <param name="Runs">Stands for the runs that they were worked out from.</param>
/// <param name="Open">The last alert of each open incident: what the subscriber has been told.</param>
public sealed record WarningState(
    string? Terms,
    string? Runs,
    [property: JsonPropertyName("picture")] RiskState Risks,
    IReadOnlyList<ExtremeRainAlert> Open
)
{
    public static WarningState None { get; } = new(null, null, RiskState.Empty, []);

    /// <summary>Those of <see cref="Open"/> whose figures have changed since they were sent, with the newest figures.</summary>
    [JsonIgnore]
    public IReadOnlyList<ExtremeRainAlert> Refreshed { get; init; } = [];

    internal bool IsEmpty => this is { Open: [], Risks: { Stations: [], Distant: [] } };

    public static WarningState ToldBy(IReadOnlyList<ExtremeRainAlert> open) => new(null, null, RiskState.ToldBy(open), open);

    public ExtremeRainAlert CurrentOf(ExtremeRainAlert told) => Refreshed.FirstOrDefault(current => current.Id == told.Id) ?? told;

    /// <summary>The last messages of the incidents that end with no help from a forecast.</summary>
    internal List<ExtremeRainAlert> Lapsed(DateTime now, DateTimeOffset issuedAt)
    {
        List<ExtremeRainAlert> alerts = [];
        foreach (var incident in Open)
        {
            if (RunAges.IsAhead(incident.Run.RunTime, incident.IssuedAt))
                alerts.Add(AlertChain.Expire(incident, EndReasons.RunWithdrawn, issuedAt));
            else if (CurrentOf(incident).Expires <= now)
                alerts.Add(AlertChain.Expire(incident, EndReasons.TimePassed, issuedAt));
        }

        return alerts;
    }

    /// <summary>What stands once these alerts have been sent.</summary>
    internal WarningState After(IReadOnlyCollection<ExtremeRainAlert> alerts)
    {
        var sent = alerts.Select(alert => alert.IncidentId).ToHashSet();
        var latest = alerts.GroupBy(alert => alert.IncidentId).Select(ofIncident => ofIncident.Last());
        return this with
        {
            Open = [.. Open.Where(incident => !sent.Contains(incident.IncidentId)), .. latest.Where(alert => alert.IsOpen())],
            Refreshed = [.. Refreshed.Where(incident => !sent.Contains(incident.IncidentId))],
        };
    }

    internal WarningState Aged(DateTimeOffset now, TimeSpan staleAfter)
    {
        ExtremeRainAlert Marked(ExtremeRainAlert alert) =>
            alert.RunAgeHours is null && alert.RunAgeAt(now.UtcDateTime, staleAfter) is { } hours
                ? AlertText.Worded(alert with { RunAgeHours = hours, AsOf = now })
                : alert;
        return this with { Refreshed = [.. Open.Select(CurrentOf).Select(Marked).Where(alert => alert.AsOf is not null)] };
    }
}
