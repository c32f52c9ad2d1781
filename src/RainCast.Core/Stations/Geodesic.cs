namespace RainCast.Core.Stations;

public static class Geodesic
{
    private const double EquatorRadiusKm = 6378.137;
    private const double Flattening = 1 / 298.257223563;
    private const double PoleRadiusKm = EquatorRadiusKm * (1 - Flattening);
    private const double MeanRadiusKm = 6371.0088;

    /// <summary>The distance on the WGS84 ellipsoid, by Vincenty's (1975) inverse method.</summary>
    public static double DistanceKm(double latitude1, double longitude1, double latitude2, double longitude2)
    {
        var (sin1, cos1) = Math.SinCos(ReducedLatitude(latitude1));
        var (sin2, cos2) = Math.SinCos(ReducedLatitude(latitude2));
        var difference = double.DegreesToRadians(Math.IEEERemainder(longitude2 - longitude1, 360));
        var lambda = difference;
        for (var iteration = 0; iteration < 100; iteration++)
        {
            var (sinLambda, cosLambda) = Math.SinCos(lambda);
            var sinArc = double.Hypot(cos2 * sinLambda, cos1 * sin2 - sin1 * cos2 * cosLambda);
            if (sinArc == 0)
                break;
            var cosArc = sin1 * sin2 + cos1 * cos2 * cosLambda;
            var arc = Math.Atan2(sinArc, cosArc);
            var sinAzimuth = cos1 * cos2 * sinLambda / sinArc;
            var cosSquared = 1 - sinAzimuth * sinAzimuth;
            var cosMid = cosSquared < 1e-15 ? 0 : cosArc - 2 * sin1 * sin2 / cosSquared;
            var c = Flattening / 16 * cosSquared * (4 + Flattening * (4 - 3 * cosSquared));
            var next =
                difference + (1 - c) * Flattening * sinAzimuth * (arc + c * sinArc * (cosMid + c * cosArc * (2 * cosMid * cosMid - 1)));
            if (Math.Abs(next - lambda) < 1e-13)
                return Length(arc, sinArc, cosArc, cosSquared, cosMid);
            lambda = next;
        }

        // The same point, or nearly opposite ones, for which the iteration does not settle.
        return SphereKm(latitude1, longitude1, latitude2, longitude2);
    }

    /// <summary>The distance on a sphere: cheaper, and within 0.6% of <see cref="DistanceKm"/>.</summary>
    public static double SphereKm(double latitude1, double longitude1, double latitude2, double longitude2)
    {
        var north = double.SinPi((latitude2 - latitude1) / 360);
        var east = double.SinPi((longitude2 - longitude1) / 360);
        var haversine = north * north + double.CosPi(latitude1 / 180) * double.CosPi(latitude2 / 180) * east * east;
        return 2 * MeanRadiusKm * Math.Asin(Math.Sqrt(Math.Min(1, haversine)));
    }

    private static double ReducedLatitude(double degrees) => Math.Atan((1 - Flattening) * Math.Tan(double.DegreesToRadians(degrees)));

    private static double Length(double arc, double sinArc, double cosArc, double cosSquared, double cosMid)
    {
        var u = cosSquared * (EquatorRadiusKm * EquatorRadiusKm / (PoleRadiusKm * PoleRadiusKm) - 1);
        var a = 1 + u / 16384 * (4096 + u * (-768 + u * (320 - 175 * u)));
        var b = u / 1024 * (256 + u * (-128 + u * (74 - 47 * u)));
        var inner = cosArc * (2 * cosMid * cosMid - 1) - b / 6 * cosMid * (4 * sinArc * sinArc - 3) * (4 * cosMid * cosMid - 3);
        return PoleRadiusKm * a * (arc - b * sinArc * (cosMid + b / 4 * inner));
    }
}
