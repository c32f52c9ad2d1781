namespace RainCast.Core.Distributions;

/// <summary>The scale y = ln(mm + 0.01) of Bülte et al. (2025).</summary>
public static class LogRain
{
    /// <summary>The shift, and also the amount below which a gauge or member counts as dry.</summary>
    public const double TraceMm = 0.01;

    public static readonly double Dry = Math.Log(TraceMm);

    public static double FromMm(double mm) => Math.Log(mm + TraceMm);

    public static double ToMm(double y) => y <= Dry ? 0 : Math.Max(0, Math.Exp(y) - TraceMm);

    /// <summary>Compares in single precision, in which amounts are stored, so that a stored 0.01 is wet.</summary>
    public static bool IsDry(double mm) => (float)mm < (float)TraceMm;
}
