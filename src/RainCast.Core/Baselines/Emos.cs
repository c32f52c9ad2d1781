using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using RainCast.Core.Distributions;

namespace RainCast.Core.Baselines;

/// <summary>
/// Heteroscedastic censored logistic regression of √mm (Messner et al. 2014), fitted for each lead by maximum likelihood.
/// Besides the ensemble it knows the control, the season and each station's mean error. Add everything before the first forecast.
/// </summary>
public sealed class Emos
{
    private const int CasesPerLead = 50_000;
    private const int LocationTerms = 8;
    private const int ScaleTerms = 5;

    /// <summary>A station's mean error is shrunk as if it had this many more cases without one.</summary>
    private const int PriorCases = 30;

    private readonly Random random = new(1);
    private readonly Dictionary<int, Reservoir<(Inputs Inputs, float ObservedMm)>> cases = [];
    private readonly Dictionary<string, (double Sum, long Count)> errors = [];
    private readonly ConcurrentDictionary<int, Lazy<double[]>> coefficients = new();

    /// <param name="membersMm">The control first.</param>
    public void Add(string stationId, DateTime end, int leadHours, float[] membersMm, float observedMm)
    {
        var inputs = Inputs.Of(stationId, end, membersMm);
        if (!cases.TryGetValue(leadHours, out var ofLead))
            cases[leadHours] = ofLead = new(CasesPerLead, random);
        ofLead.Add((inputs, observedMm));
        var (sum, count) = errors.GetValueOrDefault(stationId);
        errors[stationId] = (sum + Math.Sqrt(observedMm) - inputs.Mean, count + 1);
    }

    public CensoredLogisticRain Forecast(string stationId, DateTime end, int leadHours, float[] membersMm)
    {
        var fitted = coefficients
            .GetOrAdd(leadHours, lead => new Lazy<double[]>(() => Fit(cases.MinBy(known => Math.Abs(known.Key - lead)).Value.Items)))
            .Value;
        return Predict(fitted, Terms(Inputs.Of(stationId, end, membersMm)));
    }

    private static CensoredLogisticRain Predict(double[] fitted, double[] terms)
    {
        double location = 0,
            logScale = 0;
        for (var i = 0; i < LocationTerms; i++)
            location += fitted[i] * terms[i];
        for (var i = LocationTerms; i < terms.Length; i++)
            logScale += fitted[i] * terms[i];
        return new CensoredLogisticRain(location, Math.Exp(Math.Clamp(logScale, -6, 4)));
    }

    private double[] Terms(Inputs x)
    {
        var (sum, count) = errors.GetValueOrDefault(x.StationId);
        return
        [
            1,
            x.Mean,
            x.Control,
            x.WetShare,
            x.Spread,
            x.SinYear,
            x.CosYear,
            sum / (count + PriorCases),
            1,
            Math.Log(x.Spread + 0.1),
            Math.Sqrt(x.Mean),
            x.SinYear,
            x.CosYear,
        ];
    }

    // Scoring steps with the outer product of the gradients (Berndt, Hall, Hall and Hausman 1974), halved until they help.
    private double[] Fit(List<(Inputs Inputs, float ObservedMm)> training)
    {
        var terms = training.ConvertAll(item => Terms(item.Inputs));
        var fitted = new double[LocationTerms + ScaleTerms];
        fitted[1] = 1;
        var (loss, step) = Assess(fitted);
        for (var (trials, length) = (0, 1.0); trials < 200 && length > 1e-4; trials++)
        {
            double[] trial = [.. fitted.Zip(step, (value, change) => value - length * change)];
            var next = Assess(trial);
            var gain = loss - next.Loss;
            if (gain > 0)
                (fitted, loss, step, length) = (trial, next.Loss, next.Step, Math.Min(1, 2 * length));
            else
                length /= 2;
            if (gain is > 0 and < 1e-3)
                break;
        }

        return fitted;

        (double Loss, double[] Step) Assess(double[] at)
        {
            const double Ridge = 0.1;
            var (total, size) = (Ridge / 2 * at.Sum(value => value * value), at.Length);
            var (gradient, information, one) = (Array.ConvertAll(at, value => Ridge * value), new double[size, size], new double[size]);
            foreach (var (x, (_, observedMm)) in terms.Zip(training))
            {
                var (location, scale) = Predict(at, x);
                var dry = LogRain.IsDry(observedMm);
                var z = ((dry ? 0 : Math.Sqrt(observedMm)) - location) / scale;
                var below = 1 / (1 + Math.Exp(-z));
                var minusLogBelow = Math.Max(0, -z) + Math.Log(1 + Math.Exp(-Math.Abs(z)));
                total += dry ? minusLogBelow : z + 2 * minusLogBelow + Math.Log(scale);
                var slope = dry ? below - 1 : 2 * below - 1;
                for (var i = 0; i < size; i++)
                    gradient[i] += one[i] = x[i] * (i < LocationTerms ? -slope / scale : (dry ? 0 : 1) - slope * z);
                for (var i = 0; i < size * size; i++)
                    information[i / size, i % size] += one[i / size] * one[i % size];
            }

            var curvature = Matrix<double>.Build.DenseOfArray(information) + Matrix<double>.Build.DenseDiagonal(size, Ridge);
            return (total, curvature.Solve(Vector<double>.Build.Dense(gradient)).ToArray());
        }
    }

    private readonly record struct Inputs(
        string StationId,
        float Mean,
        float Spread,
        float Control,
        float WetShare,
        float SinYear,
        float CosYear
    )
    {
        public static Inputs Of(string stationId, DateTime end, float[] membersMm)
        {
            var mean = membersMm.Average(MathF.Sqrt);
            var (sin, cos) = float.SinCosPi(2 * end.DayOfYear / 365.25f);
            return new Inputs(
                stationId,
                mean,
                MathF.Sqrt(Math.Max(0, membersMm.Average() - mean * mean)),
                MathF.Sqrt(membersMm[0]),
                (float)membersMm.Count(mm => mm >= 0.1f) / membersMm.Length,
                sin,
                cos
            );
        }
    }
}
