using RainCast.Core.Stations;

namespace RainCast.Intake.Grids;

/// <summary>Which points of one grid the stations need, and how they are weighted.</summary>
internal sealed class Stencil
{
    private readonly (int Slot, double Weight)[][] terms;

    public Stencil(RowGrid grid, IReadOnlyList<Station> stations, Interpolation interpolation)
    {
        var byStation = stations.Select(station => grid.PointsFor(station, interpolation)).ToArray();
        Points = [.. byStation.SelectMany(points => points).Select(point => point.Index).Distinct().Order()];
        terms = Array.ConvertAll(byStation, points =>
            Array.ConvertAll(points, point => (Array.BinarySearch(Points, point.Index), point.Weight))
        );
    }

    /// <summary>Places among the field's values, rising.</summary>
    public int[] Points { get; }

    /// <summary>Station values from the values at <see cref="Points"/>. NaN outside the grid, and beside a missing point.</summary>
    public double[] Apply(ReadOnlySpan<double> pointValues, double factor)
    {
        var values = new double[terms.Length];
        for (var station = 0; station < values.Length; station++)
        {
            var sum = terms[station].Length == 0 ? double.NaN : 0;
            foreach (var (slot, weight) in terms[station])
                sum += weight * pointValues[slot];
            values[station] = sum * factor;
        }

        return values;
    }
}
