namespace RainCast.Core.Distributions;

/// <summary>An amount that is known.</summary>
internal sealed record CertainRain(double Mm) : IRainAmounts
{
    public double Exceedance(double mm) => Mm > mm ? 1 : 0;

    public double QuantileMm(double level) => Mm;
}
