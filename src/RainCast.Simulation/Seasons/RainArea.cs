using RainCast.Core.Stations;

namespace RainCast.Simulation.Seasons;

/// <summary>A storm as a bell in space and time that crosses the region from the west. Hours count from the season's start.</summary>
/// <param name="PeakHour">When the rain is heaviest at its centre.</param>
/// <param name="TotalMm">At its centre.</param>
/// <param name="RadiusKm">The standard deviation of the bell in space.</param>
/// <param name="SpreadHours">The same in time.</param>
public sealed record RainArea(double EastKm, double NorthKm, double PeakHour, double TotalMm, double RadiusKm, double SpreadHours)
{
    private const double EastwardKmPerHour = 40;
    private const double KmPerDegree = 111.2;

    /// <summary>The rain in the 6 h to an hour.</summary>
    public double Mm(Station station, int endHour)
    {
        var degreesEast = station.Longitude - SimulatedWeather.CentreLongitude;
        var eastKm = KmPerDegree * Math.Cos(double.DegreesToRadians(SimulatedWeather.CentreLatitude)) * degreesEast - EastKm;
        var northKm = KmPerDegree * (station.Latitude - SimulatedWeather.CentreLatitude) - NorthKm;
        var totalMm = TotalMm * Math.Exp(-(eastKm * eastKm + northKm * northKm) / (2 * RadiusKm * RadiusKm));
        var afterPeak = endHour - PeakHour - eastKm / EastwardKmPerHour;
        return totalMm * (ShareFallen(afterPeak) - ShareFallen(afterPeak - SimulatedWeather.WindowHours));
    }

    // The logistic curve with this standard deviation.
    private double ShareFallen(double hoursAfterPeak) => 1 / (1 + Math.Exp(-hoursAfterPeak * Math.PI / (Math.Sqrt(3) * SpreadHours)));
}
