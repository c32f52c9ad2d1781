using MathNet.Numerics;

namespace RainCast.Core.Distributions;

/// <summary>The standard normal, written by its upper tail so that small probabilities keep their digits.</summary>
public static class Gaussian
{
    public static double Density(double z) => Math.Exp(-0.5 * z * z) * Constants.InvSqrt2Pi;

    public static double Above(double z) => 0.5 * SpecialFunctions.Erfc(z / Constants.Sqrt2);

    /// <summary>The inverse of <see cref="Above"/>.</summary>
    public static double LevelWithAbove(double probability) => Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>The antiderivative of <see cref="Above"/> that is 0 at infinity.</summary>
    internal static double AboveIntegral(double z) => double.IsPositiveInfinity(z) ? 0 : z * Above(z) - Density(z);

    /// <summary>The antiderivative of the square of <see cref="Above"/> that is 0 at infinity.</summary>
    internal static double AboveSquaredIntegral(double z) =>
        double.IsPositiveInfinity(z) ? 0 : Above(z) * (z * Above(z) - 2 * Density(z)) + Above(Constants.Sqrt2 * z) / Constants.SqrtPi;
}
