using System.Collections.Concurrent;
using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;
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

    /// <summary>Rules whose probabilities leave the same number of windows below them have the same spells.</summary>
    public ConcurrentDictionary<(int WindowsBelow, int From, int Until, AlertLevel Level), Spell[]> Spells =>
        field ??= new(concurrencyLevel: 1, capacity: 8);

    public ConcurrentDictionary<Spell, Risk> Risks => field ??= new(concurrencyLevel: 1, capacity: 4, Spell.SameRisk);

    private double[] Rising => field ??= [.. Probabilities.Order()];

    public int WindowsBelow(double probability)
    {
        var rising = Rising;
        var low = 0;
        var high = rising.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (rising[middle] < probability)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }
}
