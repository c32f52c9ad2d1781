using RainCast.Core.Distributions;
using static TorchSharp.torch;

namespace RainCast.Model.Heads;

/// <summary>Proper scores as tensors, a row per case.</summary>
internal static class Losses
{
    private const double CrpsWeight = 2;

    /// <summary>Edges of amount classes. They avoid the round values that gauges report.</summary>
    private static readonly double[] EdgesMm =
    [
        0,
        0.15,
        0.35,
        0.65,
        1.05,
        1.55,
        2.25,
        3.05,
        4.05,
        5.05,
        6.55,
        8.05,
        10.05,
        12.55,
        15.05,
        18.05,
        21.55,
        25.55,
        30.55,
        36.55,
        44.05,
        53.05,
        64.05,
        78.05,
        96.05,
        120.05,
        155.05,
        200.05,
        270.05,
        400.05,
    ];

    private static readonly double[] WidthsMm =
    [
        .. EdgesMm.Select((_, i) => (EdgesMm[Math.Min(i + 1, EdgesMm.Length - 1)] - EdgesMm[Math.Max(i - 1, 0)]) / 2),
    ];

    /// <summary>The head's loss, summed over the cases that have an observation.</summary>
    /// <param name="typicalMm">The mean observed amount, which makes the loss the same in a wet climate and a dry one.</param>
    public static Tensor Sum(HeadOutput forecast, Tensor observedMm, double typicalMm)
    {
        var observed = observedMm.unsqueeze(1);
        // A NaN would reach the gradient even where its loss is masked.
        var known = observed.nan_to_num(0);
        var losses = forecast.Head == Head.Operational ? Operational(forecast, known, typicalMm) : CrpsLog(forecast, known);
        return (losses * observed.isnan().logical_not()).sum();
    }

    /// <summary>The closed form of <see cref="ParametricRain.CrpsLog"/>. It is exact for a learned threshold too.</summary>
    public static Tensor CrpsLog(HeadOutput forecast, Tensor observedMm)
    {
        var (wet, sigma, tail) = (1 - forecast.P, forecast.Sigma, forecast.Tail);
        var y = (observedMm + LogRain.TraceMm).log();
        Tensor Z(Tensor value) => (value - forecast.Mu) / sigma;
        if (forecast.Head == Head.Normal)
            return sigma * (Z(y) - 2 * AboveIntegral(Z(y)) - 1 / Math.Sqrt(Math.PI));

        var dry = (LogRain.Dry - forecast.Mu) / sigma;
        var below = wet * sigma * (AboveIntegral(Z(tail is null ? y : minimum(y, tail.U))) - AboveIntegral(dry));
        var squared = -wet.square() * sigma * AboveSquaredIntegral(dry);
        if (tail is not null)
        {
            var mass = forecast.BodyAbove(tail.U);
            below = below + mass * tail.SigmaU / (1 - tail.Xi) * (1 - ((1 - tail.Xi) * tail.LogAbove(y - tail.U)).exp());
            squared = squared + wet.square() * sigma * AboveSquaredIntegral(Z(tail.U)) + mass.square() * tail.SigmaU / (2 - tail.Xi);
        }

        return y - LogRain.Dry - 2 * below + squared;
    }

    /// <summary>
    /// The log score of the observed class, which sees the far tail as no CRPS does, plus the CRPS in mm over the classes.
    /// Unlike a density, a class's probability does not jump when the tail's start moves past the observation.
    /// </summary>
    private static Tensor Operational(HeadOutput forecast, Tensor observedMm, double typicalMm)
    {
        var edges = tensor(EdgesMm, [1, EdgesMm.Length]).to(observedMm.device);
        var above = forecast.Exceedance(edges);
        var passed = ((float)LogRain.TraceMm <= observedMm).logical_and(observedMm > edges).to(ScalarType.Float64);
        var bounds = cat([ones_like(observedMm), above, zeros_like(observedMm)], dim: 1);
        var observedClass = passed.sum(1, keepdim: true).to(ScalarType.Int64);
        var probability = bounds.gather(1, observedClass) - bounds.gather(1, observedClass + 1);
        var crpsMm = (above - passed).square().mm(tensor(WidthsMm, [WidthsMm.Length, 1]).to(observedMm.device));
        return CrpsWeight / typicalMm * crpsMm - (probability.relu() + 1e-12).log();
    }

    private static Tensor Density(Tensor z) => (-0.5 * z.square()).exp() / Math.Sqrt(2 * Math.PI);

    private static Tensor AboveIntegral(Tensor z) => z * HeadOutput.Above(z) - Density(z);

    private static Tensor AboveSquaredIntegral(Tensor z)
    {
        var above = HeadOutput.Above(z);
        return above * (z * above - 2 * Density(z)) + HeadOutput.Above(Math.Sqrt(2) * z) / Math.Sqrt(Math.PI);
    }
}
