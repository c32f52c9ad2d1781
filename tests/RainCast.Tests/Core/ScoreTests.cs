using RainCast.Core;
using RainCast.Core.Baselines;
using RainCast.Core.Scores;

namespace RainCast.Tests.Core;

public sealed class ScoreTests
{
    private static readonly DateTime Start = new(2020, 1, 1);

    [Fact]
    public void The_true_distribution_is_calibrated_and_beats_an_overconfident_one()
    {
        var (group, random) = (new ScoreGroup(["true", "narrow"], [5], blockDays: 3, detailed: true), new Random(1));
        for (var i = 0; i < 12_000; i++)
        {
            var truth = new CensoredLogisticRain(1.5 * random.NextGaussian(), 0.5);
            var (observed, draw) = ((float)truth.QuantileMm(random.NextDouble()), random.NextDouble());
            group.Add(
                Start.AddHours(i),
                [CaseScores.Of(truth, observed, [5], draw), CaseScores.Of(truth with { Scale = 0.15 }, observed, [5], draw)]
            );
        }

        double Value(string method, string metric) => group.Find(method, metric, 5).Value;
        Assert.All(group.Total("true").PitCounts, count => Assert.InRange(count, 1080, 1320));
        Assert.True(group.Total("narrow").PitCounts[^1] > 2000);
        Assert.InRange(
            Value("true", "expected_events"),
            group.Find("true", "observed_events", 5).Interval.Value.Low,
            group.Find("true", "observed_events", 5).Interval.Value.High
        );
        Assert.True(Value("true", "brier_reliability") < Value("narrow", "brier_reliability") / 10);
        Assert.True(group.Find("narrow", "crps_mm").Test is { Statistic: < 0, TwoSidedP: < 1e-6 });
        Assert.Equal((12_000, 6), (group.Total("true").Cases, group.BlockDays));
    }

    [Fact]
    public void The_table_of_a_small_case_is_as_by_hand()
    {
        var group = new ScoreGroup(["m"], [1], 3, detailed: true);
        foreach (var (probability, happened) in new[] { (0.1, false), (0.1, false), (0.1, false), (0.1, true), (0.8, true), (0.8, false) })
            group.Add(Start, [new CaseScores(0, 0, 0, 0, 0, [new ThresholdScores(probability, happened, 0)])]);
        var table = group.Total("m").Table(0);
        Assert.Equal((4 * 0.15 * 0.15 + 2 * 0.3 * 0.3) / 6, table.Reliability, 1e-12);
        Assert.Equal((4 / 144.0 + 2 / 36.0) / 6, group.Find("m", "brier_resolution", 1).Value, 1e-12);
        Assert.Equal(0.625, table.RocArea, 1e-12);
        // At a ratio of 0.3: acting always costs 1.8, acting on the two 0.8s costs 0.6 and one loss, and knowing costs 0.6.
        Assert.Equal((1.8 - 1.6) / (1.8 - 0.6), table.EconomicValue().Single(point => point.CostLossRatio == 0.3).Value, 1e-12);
        Assert.Null(group.Find("m", "brier", 1).Interval);
    }

    [Fact]
    public void The_test_keeps_its_level_when_neighbouring_blocks_are_correlated()
    {
        var random = new Random(2);
        var rejected = Enumerable
            .Range(0, 2000)
            .Count(_ =>
            {
                var noise = Enumerable.Range(0, 61).Select(_ => random.NextGaussian()).ToList();
                return DieboldMariano.Test([.. noise.Zip(noise.Skip(1), (a, b) => (10.0, a + 0.6 * b))]).TwoSidedP < 0.05;
            });
        Assert.InRange(rejected, 70, 140);
    }

    [Fact]
    public void EMOS_finds_the_model_that_made_its_data()
    {
        var (emos, random) = (new Emos(), new Random(3));
        static float[] Members(double root) => [.. new[] { 0, -0.2, 0.2 }.Select(offset => (float)Math.Pow(root + offset, 2))];
        for (var i = 0; i < 5000; i++)
        {
            var root = 0.6 + 3 * random.NextDouble();
            emos.Add(
                "a",
                Start.AddDays(i),
                24,
                Members(root),
                (float)new CensoredLogisticRain(1.2 * root - 1, 0.4).QuantileMm(random.NextDouble())
            );
        }

        var forecast = emos.Forecast("a", Start, 24, Members(2));
        Assert.Equal(1.4, forecast.Location, 0.05);
        Assert.Equal(0.4, forecast.Scale, 0.03);
    }
}
