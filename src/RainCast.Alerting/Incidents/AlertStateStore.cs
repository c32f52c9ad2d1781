using RainCast.Alerting.Delivery.Cap;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>Reads and swaps the <see cref="AlertState"/>. It is large in a storm, so it is downloaded only when it has changed.</summary>
public sealed class AlertStateStore(IStore store, AlertHistory history, TimeProvider clock)
{
    private volatile Reading? last;
    private volatile Written? written;

    /// <summary>The stored state's version when this process last looked. Asking costs no request.</summary>
    public string? LastSeenVersion => last?.Version;

    /// <summary>The history grows only from the outbox, so it stays as it is while this does. Null while it may be growing.</summary>
    public async Task<string?> HistoryEditionAsync(CancellationToken cancel) =>
        await ReadAsync(cancel) is { State.Outbox: [] } settled ? settled.Version : null;

    /// <summary>The alerts that stand, with their newest figures.</summary>
    public async Task<List<ExtremeRainAlert>> OpenAsync(CancellationToken cancel) => [.. (await ReadAsync(cancel)).State.Standing()];

    /// <summary>Those of the case study, or the live ones.</summary>
    public async Task<List<ExtremeRainAlert>> OpenAsync(bool ofCaseStudy, CancellationToken cancel)
    {
        var state = (await ReadAsync(cancel)).State;
        return [.. (ofCaseStudy ? state.Study : state.Live).Current()];
    }

    /// <summary>By subscription, what it cannot see.</summary>
    public async Task<IReadOnlyDictionary<string, List<string>>> BlindAsync(CancellationToken cancel) =>
        (await ReadAsync(cancel)).State.BlindAt(clock.GetUtcNow());

    /// <summary>Why the absence of a warning is no all-clear for these subscriptions, as codes. Empty if it is one.</summary>
    public async Task<List<string>> BlindCodesAsync(IReadOnlySet<string> subscriptionIds, CancellationToken cancel)
    {
        var state = (await ReadAsync(cancel)).State;
        (bool Applies, string Code)[] codes =
        [
            (state.NewestRunTime() is null, "no-run"),
            (state.HaveRunsStopped(clock.GetUtcNow()), "runs-stopped"),
            (state.Blind.Keys.Any(subscriptionIds.Contains), "blind-subscription"),
        ];
        return [.. codes.Where(code => code.Applies).Select(code => code.Code)];
    }

    /// <summary>The worker's own limit, which a command's settings may lack.</summary>
    public async Task<TimeSpan> StaleAfterAsync(CancellationToken cancel) => (await ReadAsync(cancel)).State.Installation.StaleAfter;

    /// <summary>Whether the installation's alerts go to a broker, as far as a process with one has recorded.</summary>
    public async Task<bool> UsesBrokerAsync(CancellationToken cancel) => (await ReadAsync(cancel)).State.Installation.UsesBroker;

    /// <summary>Whether this run has a say in the warnings now.</summary>
    public async Task<bool> CountsAsync(RunSummary run, CancellationToken cancel) => (await ReadAsync(cancel)).State.Counts(run);

    /// <summary>Whether this run is taken into account, and its alerts are handed to the channels.</summary>
    public async Task<bool> IsDoneWithAsync(RunSummary run, CancellationToken cancel) =>
        (await ReadAsync(cancel)).State is { Outbox: [] } state && state.Counts(run);

    /// <summary>It is recorded before any alert is queued, and changes only with the settings.</summary>
    internal async Task<string> CapSenderAsync(CancellationToken cancel) =>
        (written?.State ?? (await ReadAsync(cancel)).State).Installation.CapSender;

    internal async Task<Reading> ReadAsync(CancellationToken cancel)
    {
        if (last is { Version: not null } known && await store.VersionAsync(AlertState.Key, cancel) == known.Version)
            return known;
        var blob = await store.ReadAsync(AlertState.Key, cancel);
        if (blob is null)
            await CheckNotEmptiedAsync(cancel);
        return last = blob is null ? await RebuildAsync(null, null, cancel) : await ParseAsync(blob, cancel);
    }

    /// <returns>False if another writer came first.</returns>
    internal async Task<bool> TryWriteAsync(Reading before, AlertState next, CancellationToken cancel)
    {
        next = next with { Writes = before.State.Writes + 1 };
        var content = AlertStateJson.Serialize(next);
        var isWritten = await store.TryWriteAsync(AlertState.Key, content, before.Version, cancel);
        if (isWritten)
            written = new Written(ContentHash.Sha256(content), next);
        return isWritten;
    }

    // Another process may have made a new, empty store where ours was deleted. That is no all-clear.
    private async Task CheckNotEmptiedAsync(CancellationToken cancel)
    {
        if (last is not { Version: not null, State: { Outbox: [] } state } || state.Standing().FirstOrDefault() is not { } standing)
            return;
        if (!await history.HasAnyAsync(standing.SubscriptionId, cancel))
            throw StoreFaults.Failed($"{AlertState.Key} and the history have gone from {store.Location} while warnings stood.");
    }

    private async Task<Reading> ParseAsync(StoredBlob blob, CancellationToken cancel)
    {
        if (written is { } own && own.Sha256 == ContentHash.Sha256(blob.Content))
            return new Reading(own.State, blob.Version);
        written = null;
        var format = 0;
        try
        {
            format = Documents.FormatOf(AlertState.Key, blob.Content);
            var state =
                format == 1
                    ? Documents.Parse<AlertStateFormat1>(AlertState.Key, blob.Content).Upgraded(clock.GetUtcNow())
                    : AlertStateJson.Parse(blob.Content);
            return new Reading(state, blob.Version);
        }
        catch (InvalidDataException error) when (format <= AlertState.Format)
        {
            return await RebuildAsync(blob.Version, error.Message, cancel);
        }
    }

    // The history holds what each subscriber was told, which is all that a warning needs to go on.
    private async Task<Reading> RebuildAsync(string? version, string? damage, CancellationToken cancel)
    {
        var open = await history.LastOfOpenIncidentsAsync(clock.GetUtcNow(), cancel);
        var sender = await CapFeed.LastSenderAsync(store, cancel) ?? $"raincast-{Guid.NewGuid().ToString("N")[..12]}";
        return new Reading(AlertState.Of(sender, open), version, damage);
    }

    /// <param name="Version">Null if nothing is stored yet.</param>
    /// <param name="Damage">Why the stored state could not be read, if this one was rebuilt in its place.</param>
    internal sealed record Reading(AlertState State, string? Version, string? Damage = null);

    /// <summary>What this process last stored, which it need not parse again.</summary>
    private sealed record Written(string Sha256, AlertState State);
}
