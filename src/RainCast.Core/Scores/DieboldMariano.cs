using MathNet.Numerics.Distributions;

namespace RainCast.Core.Scores;

/// <summary>The test of Diebold and Mariano (1995) that two forecasts score the same, on blocks of cases.</summary>
/// <param name="Statistic">Negative where the first forecast scores lower, that is better.</param>
public sealed record DieboldMariano(double MeanDifference, double Statistic, int Blocks)
{
    public const int FewestBlocks = 5;

    public double TwoSidedP => 2 * StudentT.CDF(0, 1, Blocks - 1, -Math.Abs(Statistic));

    /// <summary>The chance of so low a statistic if the first forecast is no better.</summary>
    public double OneSidedP => StudentT.CDF(0, 1, Blocks - 1, Statistic);

    /// <param name="blocks">In time order: the number of cases, and the sum of the first score minus the second.</param>
    /// <returns>Null where there are too few blocks to say anything.</returns>
    public static DieboldMariano? Test(IReadOnlyList<(double Cases, double Difference)> blocks)
    {
        if (blocks.Count < FewestBlocks)
            return null;
        var total = blocks.Sum(block => block.Difference);
        var mean = total / blocks.Sum(block => block.Cases);
        var residuals = blocks.Select(block => block.Difference - mean * block.Cases).ToList();
        // Weather that spans a block's edge correlates it with the next. A negative estimate of that is taken as noise.
        var variance =
            (residuals.Sum(r => r * r) + 2 * Math.Max(0, residuals.Zip(residuals.Skip(1), (a, b) => a * b).Sum()))
            * blocks.Count
            / (blocks.Count - 1);
        return new DieboldMariano(mean, total == 0 ? 0 : Math.Clamp(total / Math.Sqrt(variance), -1e6, 1e6), blocks.Count);
    }
}
