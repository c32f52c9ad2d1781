using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Core.Alerts.Timelines;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>The worker's settings, so that a command in a shell that lacks them makes the same alerts.</summary>
/// <param name="DefaultRules">Null until a worker or a forecast has given them.</param>
internal sealed record Installation(string CapSender, string? DefaultRules, bool UsesBroker, bool HasWorker = false);

/// <summary>
/// All open incidents, and the alerts not yet handed to the channels, in one document. One compare-and-swap takes a change into
/// account and queues its alerts, so a crash can neither lose an alert nor count a change twice.
/// </summary>
/// <param name="Writes">Makes every write a change, so that a replica with older input always loses the swap.</param>
/// <param name="Blind">By subscription, what it could not see when it was last evaluated.</param>
internal sealed record AlertState(
    int FormatVersion,
    long Writes,
    Installation Installation,
    Ledger Live,
    Ledger Study,
    List<ExtremeRainAlert> Outbox,
    Dictionary<string, List<string>> Blind
)
{
    public const string Key = "alerts/state.json";
    public const int Format = 2;

    /// <summary>The last evaluation was made without a blob, and so is to be made again.</summary>
    public bool LackedInput { get; init; }

    /// <summary>A state in which these incidents are open, and nothing else is known.</summary>
    public static AlertState Of(string capSender, IEnumerable<ExtremeRainAlert> open)
    {
        var byAge = open.ToLookup(alert => alert.CaseStudy || WasCaseStudy(alert));
        var study = LedgerOf(byAge[true].Select(alert => alert with { CaseStudy = true }));
        return new AlertState(Format, 0, new Installation(capSender, null, false), LedgerOf(byAge[false]), study, [], []);
    }

    /// <summary>A case study's incidents are shown only where there has never been a live run.</summary>
    public IEnumerable<ExtremeRainAlert> Standing() => Live is { Time: null, Warnings.Count: 0 } ? Study.Open() : Live.Open();

    public bool Counts(RunSummary run) => Live.Runs.Concat(Study.Runs).Contains(ProductStore.ManifestKey(run));

    public AlertState WithLive(LedgerStep step) => this with { Live = step.Ledger, Outbox = [.. Outbox, .. step.Alerts] };

    public AlertState WithStudy(LedgerStep step) => this with { Study = step.Ledger, Outbox = [.. Outbox, .. step.Alerts] };

    // Format 1 had no mark for it.
    private static bool WasCaseStudy(ExtremeRainAlert alert) =>
        alert.Stations.All(station => station.Level is null) && RunAges.IsCaseStudy(alert.Run.RunTime, alert.IssuedAt);

    private static Ledger LedgerOf(IEnumerable<ExtremeRainAlert> open) =>
        new([], null, open.GroupBy(alert => alert.SubscriptionId).ToDictionary(same => same.Key, same => Warnings.ToldBy([.. same])));
}
