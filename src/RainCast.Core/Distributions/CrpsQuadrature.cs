using MathNet.Numerics.Integration;

namespace RainCast.Core.Distributions;

/// <summary>The CRPS from its definition, for distributions that have no closed form.</summary>
internal static class CrpsQuadrature
{
    /// <summary>A Pareto tail in ln(mm) has an infinite CRPS in mm, so every integral stops here.</summary>
    private const double CeilingMm = 2000;

    private static readonly GaussLegendreRule Rule = new(0, 1, 8);

    /// <summary>
    /// Shares of the wet probability that lie above each panel's edge, so that panels follow the distribution's own scale.
    /// </summary>
    private static readonly double[] EdgeShares = [0.9999, 0.98, 0.7, 0.25, 0.03, 1e-3, 1e-6];

    public static double Integrate(IRainDistribution forecast, double observedMm, double fromMm, bool inMm, double kinkMm = 0)
    {
        var top = Math.Max(CeilingMm, observedMm);
        if (fromMm >= top)
            return 0;
        Span<double> edges = stackalloc double[EdgeShares.Length + 5];
        var wet = forecast.Exceedance(0);
        for (var i = 0; i < EdgeShares.Length; i++)
            edges[i] = forecast.QuantileMm(1 - wet * EdgeShares[i]);
        ((ReadOnlySpan<double>)[fromMm, observedMm, kinkMm, 3, top]).CopyTo(edges[EdgeShares.Length..]);
        foreach (ref var edge in edges)
            edge = LogRain.FromMm(Math.Clamp(edge, fromMm, top));
        edges.Sort();

        var observed = LogRain.FromMm(observedMm);
        var sum = 0.0;
        for (var panel = 1; panel < edges.Length; panel++)
        {
            var width = edges[panel] - edges[panel - 1];
            for (var node = 0; width > 0 && node < Rule.Order; node++)
            {
                var y = edges[panel - 1] + width * Rule.GetAbscissa(node);
                var mm = LogRain.ToMm(y);
                var miss = forecast.Exceedance(mm) - (y < observed ? 1 : 0);
                sum += Rule.GetWeight(node) * width * miss * miss * (inMm ? mm + LogRain.TraceMm : 1);
            }
        }

        return sum;
    }
}
