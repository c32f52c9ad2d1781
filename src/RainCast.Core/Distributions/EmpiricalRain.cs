namespace RainCast.Core.Distributions;

/// <summary>Equally likely amounts: the raw members, or a station's past observations.</summary>
public sealed class EmpiricalRain : IRainDistribution
{
    private readonly float[] sortedMm;

    public EmpiricalRain(ReadOnlySpan<float> amountsMm)
    {
        ArgumentOutOfRangeException.ThrowIfZero(amountsMm.Length);
        sortedMm = amountsMm.ToArray();
        Array.Sort(sortedMm);
    }

    public double MeanMm => sortedMm.Average();

    public double ProbabilityDry => 1 - Exceedance(float.BitDecrement((float)LogRain.TraceMm));

    public double Exceedance(double mm) => (double)(sortedMm.Length - CountUpTo((float)mm)) / sortedMm.Length;

    public double QuantileMm(double level) =>
        sortedMm[Math.Clamp((int)Math.Ceiling(level * sortedMm.Length - 1e-9) - 1, 0, sortedMm.Length - 1)];

    public double CrpsMm(double observedMm, double fromMm = 0) => Crps(observedMm, mm => Math.Max(mm, fromMm));

    public double CrpsLog(double observedMm) => Crps(observedMm, LogRain.FromMm);

    // E|X − y| − E|X − X'| / 2, where the second mean has a closed form in the sorted values.
    private double Crps(double observedMm, Func<double, double> scale)
    {
        var observed = scale(observedMm);
        var count = sortedMm.Length;
        double sum = 0,
            value = 0;
        for (var i = 0; i < count; i++)
        {
            if (i == 0 || sortedMm[i] != sortedMm[i - 1])
                value = scale(sortedMm[i]);
            sum += Math.Abs(value - observed) - (value - observed) * (2 * i + 1 - count) / count;
        }

        return sum / count;
    }

    private int CountUpTo(float mm)
    {
        int low = 0,
            high = sortedMm.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (sortedMm[middle] <= mm)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }
}
