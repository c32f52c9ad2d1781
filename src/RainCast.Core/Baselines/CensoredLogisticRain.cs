using RainCast.Core.Distributions;

namespace RainCast.Core.Baselines;

/// <summary>A logistic distribution of √mm, censored at zero.</summary>
public sealed record CensoredLogisticRain(double Location, double Scale) : IRainDistribution
{
    public double ProbabilityDry => 1 - Exceedance(0);

    public double Exceedance(double mm) => 1 / (1 + Math.Exp((Math.Sqrt(mm) - Location) / Scale));

    public double QuantileMm(double level) => Math.Pow(Math.Max(0, Location + Scale * Math.Log(level / (1 - level))), 2);

    public double CrpsMm(double observedMm, double fromMm = 0) =>
        CrpsQuadrature.Integrate(this, observedMm, fromMm, inMm: true, kinkMm: 0.02);

    public double CrpsLog(double observedMm) => CrpsQuadrature.Integrate(this, observedMm, 0, inMm: false, kinkMm: 0.02);
}
