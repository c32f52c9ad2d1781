namespace RainCast.Core.Distributions;

/// <summary>
/// A window of which the gauge has reported a part: its reading, and the forecast's share for the other hours. It is never less
/// than the forecast, since all of that rain may come in the hours that are left.
/// </summary>
internal sealed record PartlyGaugedRain(IRainAmounts Forecast, double GaugeMm, double ShareLeft) : IRainAmounts
{
    public static double AmountMm(double forecastMm, double gaugeMm, double shareLeft) =>
        Math.Max(forecastMm, gaugeMm + shareLeft * forecastMm);

    public double Exceedance(double mm) => GaugeMm > mm ? 1 : Forecast.Exceedance(Math.Min(mm, (mm - GaugeMm) / ShareLeft));

    public double QuantileMm(double level) => AmountMm(Forecast.QuantileMm(level), GaugeMm, ShareLeft);
}
