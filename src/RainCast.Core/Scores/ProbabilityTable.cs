namespace RainCast.Core.Scores;

/// <summary>Forecast probabilities of one event against what happened, in classes of probability.</summary>
public sealed class ProbabilityTable(ArraySegment<double> sums)
{
    /// <summary>Where each class starts. They are finer at the low end, where forecasts of rare events are.</summary>
    public static readonly IReadOnlyList<double> Edges =
    [
        0,
        0.0003,
        0.001,
        0.003,
        0.01,
        0.02,
        0.05,
        0.1,
        0.2,
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
    ];

    internal static int Width => 3 * Edges.Count;

    public (double Cases, double Expected, double Events)[] Classes { get; } =
    [.. Enumerable.Range(0, Edges.Count).Select(row => (sums[3 * row], sums[3 * row + 1], sums[3 * row + 2]))];

    public double BaseRate => Classes.Sum(c => c.Events) / Classes.Sum(c => c.Cases);

    /// <summary>Murphy's (1973) penalty for probabilities that differ from the frequency that follows them.</summary>
    public double Reliability =>
        Classes.Where(c => c.Cases > 0).Sum(c => Math.Pow(c.Expected - c.Events, 2) / c.Cases) / Classes.Sum(c => c.Cases);

    public double Uncertainty => BaseRate * (1 - BaseRate);

    /// <summary>NaN without both events and non-events.</summary>
    public double RocArea => Trapezoids(Roc());

    /// <summary>
    /// Takes in the variation within classes (Stephenson et al. 2008), so that the three parts add up to the Brier score.
    /// </summary>
    public double Resolution(double brier) => Uncertainty + Reliability - brier;

    /// <summary>The rates of warning from each of <see cref="Edges"/> up, and last of never warning.</summary>
    public List<(double FalseAlarmRate, double HitRate)> Roc()
    {
        var (events, others) = (Classes.Sum(c => c.Events), Classes.Sum(c => c.Cases - c.Events));
        List<(double FalseAlarmRate, double HitRate)> points = [(0, 0)];
        foreach (var c in Classes.Reverse())
            points.Add((points[^1].FalseAlarmRate + (c.Cases - c.Events) / others, points[^1].HitRate + c.Events / events));
        points.Reverse();
        return points;
    }

    /// <summary>
    /// The share of a perfect forecast's saving (Richardson 2000) for a user who takes the probability at face value, and
    /// acts once it reaches the ratio of cost to loss.
    /// </summary>
    public List<(double CostLossRatio, double Value)> EconomicValue()
    {
        var rate = BaseRate;
        return
        [
            .. Edges
                .Zip(Roc(), (ratio, roc) =>
                {
                    var expense = ratio * (roc.FalseAlarmRate * (1 - rate) + roc.HitRate * rate) + (1 - roc.HitRate) * rate;
                    return (ratio, (Math.Min(ratio, rate) - expense) / (Math.Min(ratio, rate) - ratio * rate));
                })
                .Skip(1),
        ];
    }

    internal static void Add(Span<double> sums, double probability, bool happened)
    {
        var row = Edges.Count - 1;
        while (row > 0 && probability < Edges[row])
            row--;
        sums[3 * row]++;
        sums[3 * row + 1] += probability;
        if (happened)
            sums[3 * row + 2]++;
    }

    private static double Trapezoids(List<(double X, double Y)> points) =>
        points.Zip(points.Skip(1), (a, b) => (a.X - b.X) * (a.Y + b.Y) / 2).Sum();
}
