namespace RainCast.Core.Stations;

/// <summary>Directed edges into each station from itself and its neighbours, grouped by target.</summary>
public sealed record StationGraph(int[] Sources, int[] Targets, float[] Weights)
{
    /// <summary>Keeps the inverse distance finite for two stations at one spot, where the weight is 1 as for a self-loop.</summary>
    private const double HalfWeightKm = 25;

    private const double LeastKmPerDegree = 110.5;

    /// <summary>Joins each station to its nearest neighbours within the radius. The list's order has no effect.</summary>
    public static StationGraph Build(IReadOnlyList<Station> stations, double radiusKm, int maxNeighbours)
    {
        var byLatitude = Enumerable.Range(0, stations.Count).OrderBy(i => stations[i].Latitude).ToArray();
        var latitudes = Array.ConvertAll(byLatitude, i => stations[i].Latitude);
        List<int> sources = [],
            targets = [];
        List<float> weights = [];
        for (var target = 0; target < stations.Count; target++)
        {
            var here = stations[target];
            var reach = radiusKm / LeastKmPerDegree;
            var band = byLatitude[FirstAtOrAbove(latitudes, here.Latitude - reach)..FirstAtOrAbove(latitudes, here.Latitude + reach)];
            var neighbours = band.Where(i => i != target && MayBeWithin(here, stations[i], reach))
                .Select(i => (Index: i, Km: Geodesic.SphereKm(here.Latitude, here.Longitude, stations[i].Latitude, stations[i].Longitude)))
                .OrderBy(n => n.Km)
                .ThenBy(n => stations[n.Index].Id, StringComparer.Ordinal)
                .Take(maxNeighbours)
                .Select(n =>
                    (
                        n.Index,
                        Km: Geodesic.DistanceKm(here.Latitude, here.Longitude, stations[n.Index].Latitude, stations[n.Index].Longitude)
                    )
                )
                .Where(n => n.Km <= radiusKm);
            foreach (var (source, km) in neighbours.Prepend((target, 0)))
            {
                sources.Add(source);
                targets.Add(target);
                weights.Add((float)(HalfWeightKm / (HalfWeightKm + km)));
            }
        }

        return new StationGraph([.. sources], [.. targets], [.. weights]);
    }

    // A path of this length stays below the latitude used here, so a degree of longitude along it is at least this long.
    private static bool MayBeWithin(Station a, Station b, double reachDegrees)
    {
        var east = Math.Abs(a.Longitude - b.Longitude) % 360;
        return Math.Min(east, 360 - east) * double.CosPi(Math.Min(90, Math.Abs(a.Latitude) + reachDegrees) / 180) <= reachDegrees;
    }

    private static int FirstAtOrAbove(double[] sorted, double value)
    {
        var index = Array.BinarySearch(sorted, value);
        if (index < 0)
            return ~index;
        while (index > 0 && sorted[index - 1] == value)
            index--;
        return index;
    }
}
