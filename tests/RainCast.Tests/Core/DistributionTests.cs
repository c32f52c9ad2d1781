using CsCheck;
using RainCast.Core.Baselines;
using RainCast.Core.Distributions;
using RainCast.Core.Scores;
using RainCast.Tests.Support;

namespace RainCast.Tests.Core;

public sealed class DistributionTests
{
    public static IEnumerable<(ParametricRain Rain, Dictionary<string, string> Row)> Oracle() =>
        Scratch
            .Rows(Paths.InTests("Oracles/distribution.csv"))
            .Select(row =>
                (
                    row["u"] is "" or "inf"
                        ? new ParametricRain(Head.Mixed, row.Number("p"), row.Number("mu"), row.Number("sigma"))
                        : new ParametricRain(
                            Head.GpdLearned,
                            row.Number("p"),
                            row.Number("mu"),
                            row.Number("sigma"),
                            row.Number("u"),
                            row.Number("sigma_u"),
                            row.Number("xi")
                        ),
                    row
                )
            );

    [Fact]
    public void CRPS_and_exceedance_equal_the_quadrature_oracle() => Assert.All(Oracle(), item =>
        {
            Assert.Equal(item.Row.Number("crps_log"), item.Rain.CrpsLog(item.Row.Number("observed_mm")), 1e-9);
            Assert.Equal(item.Row.Number("probability_above_observed"), item.Rain.Exceedance(item.Row.Number("observed_mm")), 1e-9);
        });

    [Fact]
    public void The_authors_predictions_get_their_known_scores()
    {
        var rows = Scratch.Rows(Paths.Shared("data/euppbench/authors-predictions.csv.gz")).FindAll(row => row["observed_mm"] != "");
        var mixed = rows.ConvertAll(row =>
            CaseScores.Of(
                new ParametricRain(Head.Mixed, row.Number("mixed_p"), row.Number("mixed_mu"), row.Number("mixed_sigma")),
                (float)row.Number("observed_mm"),
                [25],
                0.5
            )
        );
        Assert.Equal(84_188, rows.Count);
        Assert.Equal(0.518530, mixed.Average(scores => scores.CrpsLog), 1e-6);
        Assert.Equal(
            0.600482,
            rows.Average(row =>
                new ParametricRain(Head.Normal, 0, row.Number("normal_mu"), row.Number("normal_sigma")).CrpsLog(row.Number("observed_mm"))
            ),
            1e-6
        );
        Assert.Equal(0.1020, mixed.Average(scores => scores.BrierDry), 5e-5);
        Assert.Equal(0.0835, mixed.Average(scores => scores.QuantileScore99Mm), 5e-5);
        Assert.Equal(
            (232, 60),
            (Math.Round(mixed.Sum(scores => scores.Thresholds[0].Probability)), mixed.Count(scores => scores.Thresholds[0].Happened))
        );
    }

    [Fact]
    public void Quadrature_agrees_with_the_CRPS_of_many_quantiles() =>
        Gen.Select(
                Gen.Double[0, 0.95],
                Gen.Double[-2, 4],
                Gen.Double[0.1, 1.5],
                Gen.Double[0.02, 0.3],
                Gen.Double[0, 60],
                Gen.Double[0, 20]
            )
            .Sample(
                (p, mu, sigma, xi, observed, from) =>
                {
                    IRainDistribution[] forecasts =
                    [
                        new ParametricRain(Head.Operational, p, mu, sigma, mu, sigma * Math.Exp(mu), xi),
                        new CensoredLogisticRain(mu, sigma),
                    ];
                    foreach (var forecast in forecasts)
                    {
                        var sample = new EmpiricalRain([
                            .. Enumerable.Range(0, 20_000).Select(i => (float)forecast.QuantileMm((i + 0.5) / 20_000)),
                        ]);
                        Assert.Equal(sample.CrpsMm(observed), forecast.CrpsMm(observed), 0.001 * (1 + sample.CrpsMm(observed)));
                        Assert.Equal(sample.CrpsMm(observed, from), forecast.CrpsMm(observed, from), 0.001 * (1 + sample.CrpsMm(observed)));
                        Assert.Equal(sample.CrpsLog(observed), forecast.CrpsLog(observed), 0.001);
                        Assert.Equal(sample.Exceedance(from), forecast.Exceedance(from), 1e-4);
                    }
                },
                seed: "0000000000a1",
                iter: 40,
                threads: 1
            );

    [Fact]
    public void An_ensemble_scores_as_by_hand()
    {
        var members = new EmpiricalRain([4, 0, 0.1f, 0]);
        Assert.Equal((1 + 1 + 0.9 + 3) / 4 - (0.1 + 0.1 + 4 + 4 + 3.9) / 16, members.CrpsMm(1), 1e-7);
        Assert.Equal((0.5, 0.25), (members.ProbabilityDry, members.Exceedance(0.1)));
    }
}
