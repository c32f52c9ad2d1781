using System.Text.Json.Serialization;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Warnings;
using RainCast.Warnings.Incidents;

namespace RainCast.Alerting.Incidents;

/// <summary>The worker's settings, so that a command in a shell that lacks them makes the same alerts.</summary>
/// <param name="DefaultRules">Null until a worker or a forecast has given them.</param>
internal sealed record Installation(string CapSender, string? DefaultRules, bool UsesBroker, bool HasWorker = false)
{
    public TimeSpan StaleAfter { get; init; } = RunAges.UsualStaleAfter;
}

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

    /// <summary>The subscriptions that have been told that runs have stopped. Null while runs arrive.</summary>
    public IReadOnlyList<string>? ToldBlind { get; init; }

    /// <summary>The notices not yet handed to the channels.</summary>
    public IReadOnlyList<ServiceNotice> Notices { get; init; } = [];

    /// <summary>The subscriptions whose CAP feeds lack the newest figures.</summary>
    public IReadOnlyList<string> StaleFeeds { get; init; } = [];

    /// <summary>
    /// Every <see cref="WarningState.Refreshed"/>, as it is stored. It comes last, because shared values are numbered in the order of
    /// writing, and a release that skips this property must still count the others rightly.
    /// </summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<ExtremeRainAlert> Refreshed { get; init; } = [];

    /// <summary>A state in which these incidents are open, and nothing else is known.</summary>
    public static AlertState Of(string capSender, IEnumerable<ExtremeRainAlert> open)
    {
        var byAge = open.ToLookup(alert => alert.CaseStudy || WasCaseStudy(alert));
        var study = LedgerOf(byAge[true].Select(alert => alert with { CaseStudy = true }));
        return new AlertState(Format, 0, new Installation(capSender, null, false), LedgerOf(byAge[false]), study, [], []);
    }

    /// <summary>With their newest figures. A case study's incidents are shown only where there has never been a live run.</summary>
    public IEnumerable<ExtremeRainAlert> Standing() => Live is { Time: null, Warnings.Count: 0 } ? Study.Current() : Live.Current();

    /// <summary>The time of the newest run that the live warnings have taken into account. Null if there has been none.</summary>
    public DateTime? NewestRunTime() =>
        Live.Time is null ? null : Live.Runs.Select(key => (DateTime?)UtcTime.FromKey(key.Split('/')[2])).Max();

    public bool HaveRunsStopped(DateTimeOffset now) => now.UtcDateTime - NewestRunTime() > Installation.StaleAfter;

    /// <summary>By subscription, what it cannot see.</summary>
    public Dictionary<string, List<string>> BlindAt(DateTimeOffset now)
    {
        if (!HaveRunsStopped(now) || NewestRunTime() is not { } newest)
            return Blind;
        var blind = new Dictionary<string, List<string>>(Blind);
        foreach (var id in ToldBlind ?? [])
            blind[id] = [BlindSpots.RunsStopped(newest), .. Blind.GetValueOrDefault(id, [])];
        return blind;
    }

    /// <summary>The stored subscriptions, and the default one if it has rules.</summary>
    public List<Subscription> WithDefault(List<Subscription> stored) =>
        Subscription.Default(Installation.DefaultRules ?? "") is { } standard ? [.. stored, standard] : stored;

    public bool Counts(RunSummary run) => Live.Runs.Concat(Study.Runs).Contains(ProductStore.ManifestKey(run));

    public AlertState WithLive(LedgerStep step)
    {
        bool IsRefreshed(string id, WarningState next) => next.Refreshed.Except(RefreshedOf(id), ReferenceEqualityComparer.Instance).Any();
        var refreshed = step.Ledger.Warnings.Where(entry => IsRefreshed(entry.Key, entry.Value)).Select(entry => entry.Key);
        return this with { Live = step.Ledger, Outbox = [.. Outbox, .. step.Alerts], StaleFeeds = [.. StaleFeeds.Union(refreshed)] };
    }

    public IReadOnlyList<ExtremeRainAlert> RefreshedOf(string subscriptionId) =>
        Live.Warnings.GetValueOrDefault(subscriptionId)?.Refreshed ?? [];

    /// <summary>Whether a notice or a feed's figures are due, with no new run or reading.</summary>
    public bool HasOtherWork(DateTimeOffset now) => Notices.Count + StaleFeeds.Count > 0 || HaveRunsStopped(now) != (ToldBlind is not null);

    public AlertState Without(HashSet<Guid> handedOn, IEnumerable<string> freshFeeds) =>
        this with
        {
            Outbox = Outbox.FindAll(alert => !handedOn.Contains(alert.Id)),
            Notices = [.. Notices.Where(notice => !handedOn.Contains(notice.Id))],
            StaleFeeds = [.. StaleFeeds.Except(freshFeeds)],
        };

    public AlertState WithStudy(LedgerStep step) => this with { Study = step.Ledger, Outbox = [.. Outbox, .. step.Alerts] };

    // Format 1 had no mark for it.
    private static bool WasCaseStudy(ExtremeRainAlert alert) =>
        alert.Stations.All(station => station.Level is null) && RunAges.IsCaseStudy(alert.Run.RunTime, alert.IssuedAt);

    private static Ledger LedgerOf(IEnumerable<ExtremeRainAlert> open) =>
        new([], null, open.GroupBy(alert => alert.SubscriptionId).ToDictionary(same => same.Key, same => WarningState.ToldBy([.. same])));
}
