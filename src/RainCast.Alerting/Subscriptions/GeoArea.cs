using System.Text.Json;
using RainCast.Core;
using RainCast.Core.Stations;

namespace RainCast.Alerting.Subscriptions;

/// <summary>GeoJSON polygons (RFC 7946), with their holes. Edges are straight in longitude and latitude, and count as inside.</summary>
internal sealed class GeoArea(List<List<(double X, double Y)[]>> polygons)
{
    private const int MostPoints = 20_000;

    public static GeoArea Parse(JsonElement json)
    {
        try
        {
            var polygons = Polygons(json).Select(polygon => polygon.EnumerateArray().Select(Ring).ToList()).ToList();
            return
                polygons.Count > 0
                && polygons.TrueForAll(rings => rings.Count > 0)
                && polygons.Sum(rings => rings.Sum(ring => ring.Length)) <= MostPoints
                ? new GeoArea(polygons)
                : throw new BadInputException($"area must hold a polygon, and at most {MostPoints} points. Simplify it.");
        }
        catch (Exception error)
            when (error is InvalidOperationException or KeyNotFoundException or IndexOutOfRangeException or FormatException)
        {
            throw new BadInputException("area is not a GeoJSON Polygon or MultiPolygon, nor features of them.", error);
        }
    }

    public bool Contains(Station station) =>
        polygons.Exists(rings => Side(rings[0], station) >= 0 && rings.Skip(1).All(hole => Side(hole, station) <= 0));

    private static IEnumerable<JsonElement> Polygons(JsonElement json) =>
        json.GetProperty("type").GetString() switch
        {
            "Polygon" => [json.GetProperty("coordinates")],
            "MultiPolygon" => json.GetProperty("coordinates").EnumerateArray(),
            "Feature" => Polygons(json.GetProperty("geometry")),
            "FeatureCollection" => json.GetProperty("features").EnumerateArray().SelectMany(Polygons),
            _ => throw new InvalidOperationException(),
        };

    private static (double X, double Y)[] Ring(JsonElement ring) =>
        ring.EnumerateArray().Select(point => (X: point[0].GetDouble(), Y: point[1].GetDouble())).ToArray() is { Length: >= 3 } points
        && Array.TrueForAll(points, point => Math.Abs(point.X) <= 180 && Math.Abs(point.Y) <= 90)
            ? points
            : throw new BadInputException(
                "Each ring of area needs three or more points of [longitude, latitude] in degrees. Is it in a projection?"
            );

    /// <returns>1 inside, 0 on the edge, -1 outside, by counting the edges that a ray to the east crosses.</returns>
    private static int Side((double X, double Y)[] ring, Station station)
    {
        var (x, y, inside) = (station.Longitude, station.Latitude, false);
        for (int i = 0, before = ring.Length - 1; i < ring.Length; before = i++)
        {
            var (a, b) = (ring[before], ring[i]);
            if (y < Math.Min(a.Y, b.Y) || y > Math.Max(a.Y, b.Y))
                continue;
            var cross = (b.X - a.X) * (y - a.Y) - (x - a.X) * (b.Y - a.Y);
            if (Math.Abs(cross) < 1e-12 && x >= Math.Min(a.X, b.X) && x <= Math.Max(a.X, b.X))
                return 0;
            if (a.Y > y != b.Y > y && cross > 0 == b.Y > a.Y)
                inside = !inside;
        }

        return inside ? 1 : -1;
    }
}
