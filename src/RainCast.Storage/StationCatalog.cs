using RainCast.Core;
using RainCast.Core.Stations;

namespace RainCast.Storage;

/// <summary>The stations that imports have named. They are forecast for when no station file is given.</summary>
public sealed class StationCatalog(IStore store)
{
    private const string Key = "stations.json";

    public async Task<IReadOnlyList<Station>> ReadAsync(CancellationToken cancel) =>
        (await store.ReadAsync<Document>(Key, cancel))?.Stations ?? [];

    public Task AddAsync(IReadOnlyList<Station> stations, CancellationToken cancel) =>
        store.UpdateAsync<Document>(
            Key,
            known =>
            {
                var all = stations
                    .UnionBy(known?.Stations ?? [], station => station.Id)
                    .OrderBy(station => station.Id, StringComparer.Ordinal)
                    .ToList();
                return all.Count <= Limits.Stations
                    ? new Document(1, all)
                    : throw new BadInputException($"The store would hold {all.Count} stations, and the limit is {Limits.Stations}.");
            },
            cancel
        );

    private sealed record Document(int FormatVersion, IReadOnlyList<Station> Stations);
}
