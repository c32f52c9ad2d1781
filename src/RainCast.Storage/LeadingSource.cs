using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Storage;

/// <summary>Chooses the run that <c>latest</c> means where there are several sources, so that it does not swing between them.</summary>
public sealed class LeadingSource(ProductStore products, ModelRegistry models, string configuredSource, TimeProvider clock)
{
    /// <summary>The newest run of the most preferred source that is live, or of the most preferred if none is.</summary>
    public async Task<Latest?> LatestAsync(CancellationToken cancel)
    {
        var ranked = await RankedAsync(cancel);
        var now = clock.GetUtcNow();
        return ranked.Find(latest => !RunAges.IsCaseStudy(latest.RunTime, now)) ?? ranked.FirstOrDefault();
    }

    /// <summary>Each source's newest run: the champion's source, the configured one, the others by age, then simulated weather.</summary>
    public async Task<List<Latest>> RankedAsync(CancellationToken cancel)
    {
        var all = await products.AllLatestAsync(cancel);
        if (all.Count <= 1)
            return all;
        var championSource = await ChampionSourceAsync(cancel);
        // Outside a demo's store, made-up weather must not hide that the real sources have stopped.
        if (championSource != Sources.Simulated)
            all.RemoveAll(latest => latest.Source == Sources.Simulated);
        return
        [
            .. all.OrderBy(latest => latest.Source == Sources.Simulated)
                .ThenByDescending(latest => latest.Source == championSource)
                .ThenByDescending(latest => latest.Source == configuredSource)
                .ThenByDescending(latest => latest.RunTime),
        ];
    }

    private async Task<string?> ChampionSourceAsync(CancellationToken cancel)
    {
        try
        {
            return await models.ChampionAsync(cancel) is { } version ? (await models.ReadCardAsync(version, cancel)).Source : null;
        }
        catch (Exception error) when (error is InvalidDataException or BadInputException)
        {
            // A broken champion is reported where it is applied, and must not take the map down.
            return null;
        }
    }
}
