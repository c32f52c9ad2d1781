using RainCast.Core;
using RainCast.Core.Models;

namespace RainCast.Storage;

public sealed record RegisteredModel(string Version, ModelCard Card, byte[] Weights);

/// <summary>Immutable models, and the pointer to the one that forecasts use.</summary>
public sealed class ModelRegistry(IStore store, TimeProvider clock)
{
    private const string ChampionKey = "models/champion.json";
    private const string CardName = "/model.json";
    private const int ChecksumLength = 12;

    /// <summary>Stores a model under a version that ends in the checksum of its card, which holds that of its weights.</summary>
    public async Task<string> RegisterAsync(ModelCard card, byte[] weights, CancellationToken cancel)
    {
        var json = Documents.Serialize(card with { WeightsSha256 = ContentHash.Sha256(weights) });
        var version = $"{clock.GetUtcNow():yyyyMMdd-HHmmss}-{Checksum(json)}";
        await store.TryWriteAsync(WeightsKey(version), weights, null, cancel);
        // The card is written last: a model exists once it has one.
        await store.TryWriteAsync(CardKey(version), json, null, cancel);
        return version;
    }

    /// <summary>Oldest first.</summary>
    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancel) =>
        [
            .. (await store.ListAsync("models/", cancel))
                .Where(key => key.EndsWith(CardName, StringComparison.Ordinal))
                .Select(key => key.Split('/')[1]),
        ];

    public async Task<ModelCard> ReadCardAsync(string version, CancellationToken cancel)
    {
        var blob = await store.ReadAsync(CardKey(version), cancel)
            ?? throw new BadInputException($"{store.Location} has no model '{version}'. See: raincast models list");
        return version.EndsWith(Checksum(blob.Content), StringComparison.Ordinal)
            ? Documents.Parse<ModelCard>(CardKey(version), blob.Content)
            : throw StoreFaults.Damaged(CardKey(version), "does not match its checksum.");
    }

    public async Task<RegisteredModel> LoadAsync(string version, CancellationToken cancel)
    {
        var card = await ReadCardAsync(version, cancel);
        var weights = (await store.ReadAsync(WeightsKey(version), cancel))?.Content;
        return weights is not null && ContentHash.Sha256(weights) == card.WeightsSha256
            ? new RegisteredModel(version, card, weights)
            : throw StoreFaults.Damaged(WeightsKey(version), "is missing or does not match its checksum.");
    }

    public async Task<ChampionState> StateAsync(CancellationToken cancel) =>
        await store.ReadAsync<ChampionState>(ChampionKey, cancel) ?? ChampionState.Empty;

    public async Task<string?> ChampionAsync(CancellationToken cancel) => (await StateAsync(cancel)).Version;

    /// <summary>The operator's override. It works during a hold, and leaves the hold on.</summary>
    public async Task PromoteAsync(string version, string reason, CancellationToken cancel)
    {
        await LoadAsync(version, cancel);
        await ChangeAsync(
            ChangeKind.Override,
            reason,
            state => state.Version == version ? null : state with { Lineage = [.. state.Lineage, version] },
            cancel
        );
    }

    /// <summary>The gate's promotion. It does nothing during a hold, or if the champion is no longer the one that was beaten.</summary>
    /// <returns>Whether the gate has promoted this version, now or before.</returns>
    public async Task<bool> TryPromoteAsync(string version, string? beaten, string reason, CancellationToken cancel)
    {
        bool WasPromoted(ChampionState state) => state.History.Any(change => change.Kind == ChangeKind.Gate && change.Version == version);
        return WasPromoted(
            await ChangeAsync(
                ChangeKind.Gate,
                reason,
                state =>
                    state.Held || state.Version != beaten || WasPromoted(state)
                        ? null
                        : state with
                        {
                            Lineage = [.. state.Lineage, version],
                        },
                cancel
            )
        );
    }

    /// <summary>Goes back to the champion before, or to a named version, and holds. Each further rollback goes further back.</summary>
    public async Task<ChampionState> RollBackAsync(string? version, string reason, CancellationToken cancel)
    {
        var before = (await StateAsync(cancel)).Lineage;
        var target = version
            ?? (
                before.Count > 1
                    ? before[^2]
                    : throw new BadInputException("There is no earlier champion. Name a version from: raincast models list")
            );
        await LoadAsync(target, cancel);
        // The champion that is left is dropped from the lineage, so that no worker falls back to it.
        return await ChangeAsync(
            ChangeKind.Rollback,
            reason,
            state =>
                state with
                {
                    Lineage = state.Lineage.ToList().LastIndexOf(target) is var place and >= 0
                        ? [.. state.Lineage.Take(place + 1)]
                        : [.. state.Lineage.SkipLast(1), target],
                    Held = true,
                },
            cancel
        );
    }

    public Task SetHoldAsync(bool held, string reason, CancellationToken cancel) =>
        ChangeAsync(
            held ? ChangeKind.Hold : ChangeKind.Release,
            reason,
            state => state.Held == held ? null : state with { Held = held },
            cancel
        );

    /// <summary>Refuses a version that has ever been the champion.</summary>
    public async Task<bool> TryDeleteAsync(string version, CancellationToken cancel)
    {
        if ((await StateAsync(cancel)).History.Any(change => change.Version == version))
            return false;
        await store.DeleteAsync(CardKey(version), cancel);
        await store.DeleteAsync(WeightsKey(version), cancel);
        return true;
    }

    private async Task<ChampionState> ChangeAsync(
        ChangeKind kind,
        string reason,
        Func<ChampionState, ChampionState?> change,
        CancellationToken cancel
    )
    {
        var result = ChampionState.Empty;
        await store.UpdateAsync<ChampionState>(
            ChampionKey,
            stored =>
            {
                result = stored ?? ChampionState.Empty;
                return change(result) is { } next
                    ? result = next with
                    {
                        History = [.. next.History, new ChampionChange(clock.GetUtcNow().UtcDateTime, kind, next.Version, reason)],
                    }
                    : null;
            },
            cancel
        );
        return result;
    }

    private static string CardKey(string version) => $"models/{version}{CardName}";

    private static string WeightsKey(string version) => $"models/{version}/weights.safetensors";

    private static string Checksum(byte[] card) => ContentHash.Sha256(card)[..ChecksumLength];
}
