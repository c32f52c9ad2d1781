using RainCast.Core;
using RainCast.Core.Models;

namespace RainCast.Storage;

public sealed record RegisteredModel(string Version, ModelCard Card, byte[] Weights);

/// <summary>When a version became the champion, and why.</summary>
public sealed record Promotion(string Version, DateTime Time, string Reason);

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
        [.. (await store.ListAsync("models/", cancel)).Where(key => key.EndsWith(CardName, StringComparison.Ordinal)).Select(key => key.Split('/')[1])];

    public async Task<ModelCard> ReadCardAsync(string version, CancellationToken cancel)
    {
        var blob = await store.ReadAsync(CardKey(version), cancel)
            ?? throw new BadInputException($"{store.Location} has no model '{version}'. See: raincast models list");
        return version.EndsWith(Checksum(blob.Content), StringComparison.Ordinal)
            ? Documents.Parse<ModelCard>(CardKey(version), blob.Content)
            : throw new InvalidDataException($"{CardKey(version)} in the store does not match its checksum.");
    }

    public async Task<RegisteredModel> LoadAsync(string version, CancellationToken cancel)
    {
        var card = await ReadCardAsync(version, cancel);
        var weights = (await store.ReadAsync(WeightsKey(version), cancel))?.Content;
        return weights is not null && ContentHash.Sha256(weights) == card.WeightsSha256
            ? new RegisteredModel(version, card, weights)
            : throw new InvalidDataException($"{WeightsKey(version)} in the store is missing or does not match its checksum.");
    }

    public async Task<string?> ChampionAsync(CancellationToken cancel) => (await store.ReadAsync<Champion>(ChampionKey, cancel))?.Version;

    public async Task PromoteAsync(string version, string reason, CancellationToken cancel)
    {
        await LoadAsync(version, cancel);
        var promotion = new Promotion(version, clock.GetUtcNow().UtcDateTime, reason);
        await store.UpdateAsync<Champion>(ChampionKey, now => now?.Version == version ? null : new Champion(1, version, [.. now?.History ?? [], promotion]), cancel);
    }

    private static string CardKey(string version) => $"models/{version}{CardName}";

    private static string WeightsKey(string version) => $"models/{version}/weights.safetensors";

    private static string Checksum(byte[] card) => ContentHash.Sha256(card)[..ChecksumLength];

    private sealed record Champion(int FormatVersion, string Version, IReadOnlyList<Promotion> History);
}
