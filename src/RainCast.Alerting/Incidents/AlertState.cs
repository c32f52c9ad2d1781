using RainCast.Contracts;
using RainCast.Core.Alerts;

namespace RainCast.Alerting.Incidents;

internal sealed record RunMark(DateTimeOffset RunTime, int Revision);

/// <summary>
/// All open incidents, and the alerts not yet sent, in one document. One compare-and-swap takes a run into account and
/// queues its alerts, so a crash can neither lose an alert nor count a run twice.
/// </summary>
/// <param name="Newest">By source, the newest run taken into account. Degraded runs have marks of their own.</param>
/// <param name="Open">The alert that stands, for each open incident.</param>
/// <param name="LastExpiries">By subscription.</param>
internal sealed record AlertState(
    int FormatVersion,
    Dictionary<string, RunMark> Newest,
    List<ExtremeRainAlert> Open,
    List<ExtremeRainAlert> Outbox,
    Dictionary<string, DateTimeOffset> LastExpiries
)
{
    public const string Key = "alerts/state.json";

    public static AlertState Empty => new(1, [], [], [], []);

    /// <summary>False for a replayed or older run. A degraded run says too little to make a sound one before it old.</summary>
    public bool IsNews(RunSummary run) => IsAfter(run, run.Source) && (!run.Degraded || IsAfter(run, MarkOf(run)));

    public AlertState After(RunSummary run) =>
        this with
        {
            Newest = new(Newest) { [MarkOf(run)] = new RunMark(run.RunTime, run.Revision) },
        };

    public AlertState With(List<ExtremeRainAlert> alerts)
    {
        var ended = alerts.SelectMany(alert => alert.Replaces).Select(replaced => replaced.IncidentId).ToHashSet();
        var expiries = new Dictionary<string, DateTimeOffset>(LastExpiries);
        foreach (var alert in alerts.Where(alert => alert.Status == AlertStatus.Expired))
            expiries[alert.SubscriptionId] = alert.Expires;
        return this with
        {
            Open = [.. Open.Where(incident => !ended.Contains(incident.IncidentId)), .. alerts.Where(IncidentTracker.IsOpen)],
            Outbox = [.. Outbox, .. alerts],
            LastExpiries = expiries,
        };
    }

    private static string MarkOf(RunSummary run) => run.Degraded ? $"{run.Source}/degraded" : run.Source;

    private bool IsAfter(RunSummary run, string mark) =>
        !Newest.TryGetValue(mark, out var newest) || (run.RunTime, run.Revision).CompareTo((newest.RunTime, newest.Revision)) > 0;
}
