using RainCast.Core.Distributions;
using RainCast.Model.Heads;
using RainCast.Tests.Core;
using RainCast.Tests.Support;
using static TorchSharp.torch;

namespace RainCast.Tests.Model;

public sealed class LossTests
{
    public static TheoryData<Head> Heads => [.. Enum.GetValues<Head>()];

    [Fact]
    public void The_tensor_CRPS_and_exceedance_equal_the_oracle() => Assert.All(DistributionTests.Oracle(), item =>
        {
            using var scope = NewDisposeScope();
            static Tensor One(double value) => tensor([value], [1, 1]);
            var (r, observed) = (item.Rain, One(item.Row.Number("observed_mm")));
            var output = new HeadOutput(
                r.Head,
                One(r.P),
                One(r.Mu),
                One(r.Sigma),
                r.HasTail ? new TailOutput(One(r.U), One(r.SigmaU), One(r.Xi)) : null
            );
            Assert.Equal(item.Row.Number("crps_log"), Losses.CrpsLog(output, observed).item<double>(), 1e-9);
            Assert.Equal(item.Row.Number("probability_above_observed"), output.Exceedance(observed).item<double>(), 1e-9);
        });

    [Theory, MemberData(nameof(Heads))]
    public void What_is_trained_is_what_is_published(Head head)
    {
        using var scope = NewDisposeScope();
        var (output, amounts) = (Forecast(head, Free(6, 1)), new[] { 0, 0.3, 4, 9, 30, 120 });
        var column = tensor(amounts, [6, 1]);
        Assert.Equal(
            output.ToDistributions().Zip(amounts, (rain, mm) => rain.Exceedance(mm)),
            output.Exceedance(column).data<double>(),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
        if (head != Head.Operational)
            Assert.Equal(
                output.ToDistributions().Zip(amounts, (rain, mm) => rain.CrpsLog(mm)),
                Losses.CrpsLog(output, column).data<double>(),
                (a, b) => Math.Abs(a - b) < 1e-10
            );
    }

    [Theory, MemberData(nameof(Heads))]
    public void Gradients_equal_finite_differences(Head head)
    {
        using var scope = NewDisposeScope();
        double[] observed = [0, 0, 0.2, 1.5, 4, 12, 40, double.NaN];
        var free = Free(observed.Length, 1);
        var gradient = Gradient(head, free, observed);
        for (var i = 0; i < free.Length; i++)
        {
            double At(double change) =>
                Loss(head, tensor(free.Select((value, place) => place == i ? value + change : value).ToArray()), observed).item<double>();
            Assert.Equal((At(1e-5) - At(-1e-5)) / 2e-5, gradient[i], 1e-5 * (1 + Math.Abs(gradient[i])));
        }

        Assert.All(gradient[^HeadOutput.Width..], ofMissing => Assert.Equal(0, ofMissing));
    }

    [Theory, MemberData(nameof(Heads))]
    public void Gradients_stay_finite_for_dry_missing_and_extreme_cases(Head head)
    {
        using var scope = NewDisposeScope();
        foreach (var (observed, spread) in new[] { (0.0, 1.0), (double.NaN, 1), (0, 60), (900, 60), (0.1, 3000) })
            Assert.All(Gradient(head, Free(500, spread), [.. Enumerable.Repeat(observed, 500)]), value =>
                Assert.True(double.IsFinite(value))
            );
    }

    private static double[] Free(int cases, double spread)
    {
        var random = new Random(4);
        return [.. Enumerable.Range(0, cases * HeadOutput.Width).Select(_ => spread * (2 * random.NextDouble() - 1))];
    }

    private static HeadOutput Forecast(Head head, double[] free) => Forecast(head, tensor(free));

    private static HeadOutput Forecast(Head head, Tensor free) =>
        HeadOutput.From(head, free.view(-1, HeadOutput.Width), full(free.numel() / HeadOutput.Width, 3.0, float64), 1.71);

    private static Tensor Loss(Head head, Tensor free, double[] observed) =>
        Losses.Sum(Forecast(head, free), tensor(observed), typicalMm: 1);

    private static double[] Gradient(Head head, double[] values, double[] observed)
    {
        var free = tensor(values).requires_grad_();
        var loss = Loss(head, free, observed);
        Assert.True(double.IsFinite(loss.item<double>()));
        loss.backward();
        return [.. free.grad.data<double>()];
    }
}
