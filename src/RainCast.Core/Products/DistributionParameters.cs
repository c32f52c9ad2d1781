using RainCast.Core.Distributions;

namespace RainCast.Core.Products;

/// <summary><see cref="ParametricRain"/> as products hold it. The last three are null for a head with no tail.</summary>
public sealed record DistributionParameters(Head Head, double P, double Mu, double Sigma, double? U, double? SigmaU, double? Xi)
{
    public static DistributionParameters Of(ParametricRain rain) =>
        new(
            rain.Head,
            Round(rain.P),
            Round(rain.Mu),
            Round(rain.Sigma),
            rain.HasTail ? Round(rain.U) : null,
            rain.HasTail ? Round(rain.SigmaU) : null,
            rain.HasTail ? Round(rain.Xi) : null
        );

    public ParametricRain ToDistribution() =>
        (U, SigmaU, Xi) is ({ } u, { } sigmaU, { } xi)
            ? new ParametricRain(Head, P, Mu, Sigma, u, sigmaU, xi)
            : new ParametricRain(Head, P, Mu, Sigma);

    private static double Round(double value) => Math.Round(value, 8);
}
