using RainCast.Contracts;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Checks the ids and the life cycle of all that is sent, whatever the weather.</summary>
internal sealed class MessageAudit(Tally tally)
{
    private readonly HashSet<Guid> ids = [];
    private readonly HashSet<Guid> incidents = [];

    /// <summary>The incidents that are owed a last message. A restore takes this back as it does the ledger.</summary>
    public HashSet<Guid> Owed { get; set; } = [];

    public void Take(ExtremeRainAlert alert)
    {
        Assert.True(ids.Add(alert.Id), "An id stands for two alerts.");
        if (alert.Status == AlertStatus.Raised)
        {
            Assert.True(incidents.Add(alert.IncidentId), "An incident is raised twice.");
            Owed.Add(alert.IncidentId);
        }

        Assert.True(Owed.Contains(alert.IncidentId), "An incident goes on after its last message.");
        if (alert.Status is AlertStatus.Cleared or AlertStatus.Expired)
            Owed.Remove(alert.IncidentId);

        tally.Add($"sent {alert.Reason ?? alert.Status.ToString().ToLowerInvariant()}");
        foreach (var change in alert.Changes)
            tally.Add($"change {change.Kind}");
    }
}
