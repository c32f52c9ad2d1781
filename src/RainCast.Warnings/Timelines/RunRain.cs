using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Totals;

namespace RainCast.Warnings.Timelines;

/// <summary>One run's rain at one station. Its scenarios are those of the products, and are made only when they are asked for.</summary>
/// <param name="scenarioCount">That of the timeline, whose newest run may have other members.</param>
internal sealed class RunRain(RunSteps steps, int station, int scenarioCount)
{
    private const int QuantilesInMean = 20;

    /// <summary>Less than this is the rounding of the windows' totals.</summary>
    private const double LeastMm = 0.001;

    private readonly IRainDistribution?[] distributions = new IRainDistribution?[steps.WindowEnds.Length];
    private readonly double?[] meansMm = new double?[steps.WindowEnds.Length];
    private readonly double?[] mostMm = new double?[steps.WindowEnds.Length];
    private readonly Dictionary<(int Window, int Step), float[]> stepAmounts = [];
    private readonly Dictionary<int, double[][]> membersByChain = [];
    private Scenarios? scenarios;

    public RunSteps Steps => steps;

    public EnsembleRun Run => steps.Forecast.Run;

    /// <summary>The share of the members that were dropped here as faulty.</summary>
    public double LostShare => (double)Run.RainMembersLostAt(station) / steps.Members.Length;

    public bool Has(int window) => RawMm(window).ContainsAnyExcept(float.NaN);

    /// <summary>Null where the window is raw.</summary>
    public ParametricRain? Calibrated(int window) => steps.Forecast.Calibrated[window][station];

    public IRainDistribution In(int window) =>
        distributions[window] ??= steps.Forecast.At(window, station) ?? throw new InvalidOperationException("The window has no value.");

    /// <summary>The rain of the window's wettest scenario. It is much cheaper than the scenarios.</summary>
    public double MostMm(int window) => mostMm[window] ??= In(window).QuantileMm(1 - 0.5 / Scenarios.CountFor(steps.Members.Length));

    public double MeanMm(int window) => meansMm[window] ??= MeanOf(In(window));

    /// <summary>The mean of one step, as a part of this window.</summary>
    public double MeanMm(int window, int step) => MeanMm(window) * MeanShare(window, step);

    /// <summary>Each scenario's rain in a window, in the unit of <see cref="Scenarios"/>.</summary>
    public int[] Amounts(int window)
    {
        scenarios ??= new Scenarios(steps.Forecast, station);
        var own = scenarios.In(window) ?? throw new InvalidOperationException("The window has no value.");
        return own.Length == scenarioCount ? own : [.. Enumerable.Range(0, scenarioCount).Select(scenario => own[scenario % own.Length])];
    }

    /// <summary>The part of <see cref="Amounts(int)"/> that falls in one step. Each scenario follows its member's own timing.</summary>
    public float[] Amounts(int window, int step)
    {
        if (stepAmounts.TryGetValue((window, step), out var known))
            return known;
        var meanShare = MeanShare(window, step);
        var shares = Array.ConvertAll(MemberParts(window, step), part => part.WindowMm > LeastMm ? part.StepMm / part.WindowMm : meanShare);
        var whole = Amounts(window);
        var amounts = new float[scenarioCount];
        for (var scenario = 0; scenario < amounts.Length; scenario++)
            amounts[scenario] = (float)(whole[scenario] * shares[scenario % shares.Length]);
        return stepAmounts[(window, step)] = amounts;
    }

    private static double MeanOf(IRainDistribution rain)
    {
        if (rain is EmpiricalRain members)
            return members.MeanMm;
        var sumMm = 0.0;
        for (var quantile = 0; quantile < QuantilesInMean; quantile++)
            sumMm += Math.Min(Limits.RainMm(24), rain.QuantileMm((quantile + 0.5) / QuantilesInMean));
        return sumMm / QuantilesInMean;
    }

    private Span<float> RawMm(int window) => Run.Windows[window].At(Run.IndexOf(EnsembleRun.Rain), station);

    /// <summary>The ensemble's share of a window's rain that falls in a step. With no rain, it is the share of the hours.</summary>
    private double MeanShare(int window, int step)
    {
        var shareOfHours = (double)(steps.Edges[step + 1] - steps.Edges[step]) / steps.WindowHours;
        if (shareOfHours == 1)
            return 1;
        var parts = Array.FindAll(MemberParts(window, step), part => part.WindowMm > LeastMm);
        return parts.Length == 0 ? shareOfHours : parts.Sum(part => part.StepMm) / parts.Sum(part => part.WindowMm);
    }

    /// <summary>Each member's raw rain in a step and in its window. A member that lacks a value has NaN.</summary>
    private (double StepMm, double WindowMm)[] MemberParts(int window, int step)
    {
        var stride = new WindowPlan(steps.WindowHours).StrideHours;
        var stepHours = steps.Edges[step + 1] - steps.Edges[step];
        var hoursBefore = steps.Edges[step] - (steps.WindowEnds[window] - steps.WindowHours);
        if (stepHours == steps.WindowHours || stepHours % stride != 0 || hoursBefore % stride != 0)
            return Array.ConvertAll(steps.Members, _ => ((double)stepHours, (double)steps.WindowHours));

        var first = window;
        while (first > 0 && Follows(first, stride) && Has(first - 1))
            first--;
        if (!membersByChain.TryGetValue(first, out var members))
            members = membersByChain[first] = ChainFrom(first, stride);
        var offset = window - first;
        return Array.ConvertAll(members, stepsMm =>
            (Sum(stepsMm, offset + hoursBefore / stride, stepHours / stride), Sum(stepsMm, offset, steps.WindowHours / stride))
        );
    }

    private bool Follows(int window, int stride) => steps.WindowEnds[window] - steps.WindowEnds[window - 1] == stride;

    /// <summary>Each member's steps over the windows that follow this one without a gap.</summary>
    private double[][] ChainFrom(int first, int stride)
    {
        var count = 1;
        while (first + count < steps.WindowEnds.Length && Follows(first + count, stride) && Has(first + count))
            count++;
        double[] WindowsMm(int member) => [.. Enumerable.Range(first, count).Select(window => MemberMm(window, member))];
        return Array.ConvertAll(steps.Members, member => MemberSteps.Of(WindowsMm(member), steps.WindowHours / stride));
    }

    private double MemberMm(int window, int member)
    {
        var index = Array.BinarySearch(Run.Windows[window].Members, member);
        return index < 0 ? double.NaN : RawMm(window)[index];
    }

    private static double Sum(double[] values, int first, int count)
    {
        var sum = 0.0;
        foreach (var value in values.AsSpan(first, count))
            sum += value;
        return sum;
    }
}
