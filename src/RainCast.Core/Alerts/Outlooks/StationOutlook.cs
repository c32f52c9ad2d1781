using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>One criterion at one station. Each array is by the window that a total ends with.</summary>
/// <param name="Probabilities">0 where the total cannot be made.</param>
/// <param name="Marks">The scenarios that pass the threshold, if a rule of any station asked. Null where none does.</param>
/// <param name="AmountsMm">The median and the 0.9 quantile, where the probability is high enough to matter.</param>
internal sealed record StationOutlook(
    StationTimeline Rain,
    double[] Probabilities,
    ulong[]?[] Marks,
    (double Median, double High)[] AmountsMm,
    int Scenarios
)
{
    public double Highest { get; } = Probabilities.Max();
}
