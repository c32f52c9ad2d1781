using RainCast.Core.Stations;
using RainCast.Intake.Tables;
using RainCast.Tests.Support;

namespace RainCast.Tests.Core;

public sealed class StationGraphTests
{
    [Fact]
    public void Distances_equal_GeographicLib() =>
        Assert.All(Scratch.Rows(Paths.InTests("Oracles/geodesic.csv")), row =>
            Assert.Equal(
                row.Number("wgs84_km"),
                Geodesic.DistanceKm(
                    row.Number("latitude_1"),
                    row.Number("longitude_1"),
                    row.Number("latitude_2"),
                    row.Number("longitude_2")
                ),
                1e-6
            )
        );

    [Fact]
    public void The_benchmark_stations_have_their_known_edges()
    {
        var stations = StationTable.Read(Paths.Shared("data/euppbench/stations.csv"), new TableOptions());
        Assert.Equal(7880 + stations.Count, StationGraph.Build(stations, 300, 1000).Sources.Length);
    }

    [Fact]
    public void The_search_finds_what_trying_every_pair_does_at_the_pole_and_the_date_line()
    {
        var random = new Random(1);
        var stations = Enumerable
            .Range(0, 300)
            .Select(i => new Station($"{i}", "", 90 - 25 * random.NextDouble(), 360 * random.NextDouble() - 180, null))
            .ToList();
        var pairs = stations.Sum(a => stations.Count(b => Geodesic.DistanceKm(a.Latitude, a.Longitude, b.Latitude, b.Longitude) <= 300));
        Assert.Equal(pairs, StationGraph.Build(stations, 300, 1000).Sources.Length);
    }

    [Fact]
    public void Twins_have_a_finite_weight_and_a_lone_station_its_self_loop()
    {
        var graph = StationGraph.Build([new("a", "", 50, 8, null), new("b", "", 50, 8, null), new("far", "", -30, 150, null)], 300, 12);
        Assert.Equal([0, 1, 1, 0, 2], graph.Sources);
        Assert.Equal([1f, 1, 1, 1, 1], graph.Weights);
    }
}
