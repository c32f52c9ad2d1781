using RainCast.Core.Distributions;

namespace RainCast.Core.Scores;

/// <summary>One forecast scored against one observation.</summary>
/// <param name="Pit">The probability below the observation, drawn evenly from any jump there, as at zero.</param>
public sealed record CaseScores(
    double CrpsMm,
    double CrpsLog,
    double BrierDry,
    double QuantileScore99Mm,
    double Pit,
    ThresholdScores[] Thresholds
)
{
    /// <param name="draw">Uniform between 0 and 1.</param>
    public static CaseScores Of(IRainDistribution forecast, float observedMm, IReadOnlyList<double> thresholdsMm, double draw)
    {
        var dry = LogRain.IsDry(observedMm);
        var miss = observedMm - forecast.QuantileMm(0.99);
        return new CaseScores(
            forecast.CrpsMm(observedMm),
            forecast.CrpsLog(observedMm),
            Math.Pow(forecast.ProbabilityDry - (dry ? 1 : 0), 2),
            Math.Max(0.99 * miss, -0.01 * miss),
            dry
                ? draw * forecast.ProbabilityDry
                : 1 - double.Lerp(forecast.Exceedance(observedMm), forecast.Exceedance(float.BitDecrement(observedMm)), draw),
            // In single precision, in which amounts are stored, so that an observed 0.1 is not above a threshold of 0.1.
            [
                .. thresholdsMm.Select(mm => new ThresholdScores(
                    forecast.Exceedance(mm),
                    observedMm > (float)mm,
                    forecast.CrpsMm(observedMm, mm)
                )),
            ]
        );
    }
}

/// <param name="WeightedCrpsMm">The CRPS over amounts above the threshold (Gneiting and Ranjan 2011).</param>
public readonly record struct ThresholdScores(double Probability, bool Happened, double WeightedCrpsMm);
