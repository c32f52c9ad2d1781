using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Totals;

namespace RainCast.Warnings.Timelines;

/// <summary>
/// One station's rain over some hours. It is made of published windows from its end backwards, as the products' totals are, so that
/// the two agree wherever both have an answer. Hours of which nothing is known count as dry.
/// </summary>
internal sealed class Total
{
    private readonly StationTimeline rain;

    /// <summary>The last first.</summary>
    private readonly List<TotalPart> parts;

    private readonly double mostMm;
    private (double Median, double High)? amountsMm;
    private double? meanMm;
    private int? greatest;

    public Total(StationTimeline rain, int start, int end)
    {
        this.rain = rain;
        Start = start;
        End = end;
        parts = new((end - start) / rain.Timeline.Run.WindowHours + 1);
        for (var hour = end; hour > start; hour = parts[^1].Start)
        {
            parts.Add(PartEndingAt(hour));
            mostMm += parts[^1].MostMm;
        }
    }

    public int Start { get; }

    public int End { get; }

    public Period Period => rain.Timeline.PeriodOf(Start, End);

    /// <summary>The published distribution, if the total is just one window.</summary>
    public IRainDistribution? Published => parts is [{ IsWholeWindow: true, Step: { } step } only] ? step.Rain.In(only.Window) : null;

    public double MeanMm => meanMm ??= parts.Sum(part => part.MeanMm);

    /// <summary>The median, and the amount that has one chance in ten of being passed.</summary>
    public (double Median, double High) AmountsMm => amountsMm ??= (QuantileMm(0.5), QuantileMm(0.9));

    /// <summary>The run of its last forecast hour. Null if it has none.</summary>
    public EnsembleRun? Run => parts.Find(part => part.Step is not null).Step?.Rain.Run;

    /// <summary>Whether none of its rain that is still to come is the raw ensemble's. If all is past, whether none of that is.</summary>
    public bool IsCalibrated
    {
        get
        {
            var counted = Period.IsOver(rain.Timeline.Now) ? parts : parts.Where(part => !IsOver(part));
            return counted.All(part => part.Step is null || part.Step.Rain.Calibrated(part.Window) is not null);
        }
    }

    public Beyond Beyond => parts.Aggregate(Beyond.None, (all, part) => all | (part.Step?.Rain.Calibrated(part.Window)?.Beyond ?? 0));

    /// <summary>Each scenario's total, in the unit of <see cref="Scenarios"/>.</summary>
    private int[] Amounts => field ??= Sum();

    private int Greatest => greatest ??= ScenarioTotals.Greatest(Amounts);

    public double ChanceAbove(double mm)
    {
        if (Published is { } published)
            return published.Exceedance(mm);
        return CanPass(mm) && Greatest > ScenarioTotals.LimitOf(mm) ? ScenarioTotals.ShareAbove(Amounts, mm) : 0;
    }

    /// <summary>A bit for each scenario that is above the amount. Null if none can be.</summary>
    public ulong[]? MarkAbove(double mm) => CanPass(mm) ? ScenarioTotals.MarkAbove(Amounts, mm) : null;

    /// <summary>Null if none of its hours is past or reported.</summary>
    public FallenRain? Fallen()
    {
        var mm = 0.0;
        var unknownHours = 0.0;
        var hasGauge = false;
        var hasForecast = false;
        foreach (var part in parts)
        {
            var isForecast = part.Step is not null && IsOver(part);
            mm += isForecast ? part.MeanMm : part.GaugeMm;
            unknownHours += part.Step is null && IsOver(part) ? part.OpenHours : 0;
            hasGauge |= part.OpenHours < part.Hours || part.GaugeMm > 0;
            hasForecast |= isForecast;
        }

        if (!hasGauge && !hasForecast && unknownHours == 0)
            return null;
        var basis = (hasGauge, hasForecast || rain.Gauge?.IsEstimatedIn(Period) == true) switch
        {
            (true, true) => FallenRain.ByBoth,
            (true, false) => FallenRain.ByGauge,
            (false, true) => FallenRain.ByForecast,
            _ => FallenRain.Unknown,
        };
        return new FallenRain { Mm = Math.Round(mm, 1), Basis = basis, UnknownHours = (int)Math.Round(unknownHours) };
    }

    // Each part is rounded to the scenarios' unit.
    private bool CanPass(double mm) => mostMm + (double)parts.Count / Scenarios.PerMm > mm;

    private bool IsOver(TotalPart part) => rain.Timeline.TimeOf(part.End) <= rain.Timeline.Now;

    private double QuantileMm(double level) =>
        Published?.QuantileMm(level) ?? ScenarioTotals.UnsortedQuantileMm(Amounts, Greatest, level);

    private int[] Sum()
    {
        var amounts = GC.AllocateUninitializedArray<int>(rain.Timeline.ScenarioCount);
        var certainMm = 0.0;
        foreach (var part in parts)
            certainMm += part.Step is null ? part.GaugeMm : 0;
        Array.Fill(amounts, (int)Math.Round(certainMm * Scenarios.PerMm));
        foreach (var part in parts)
        {
            if (part.Step is not null)
                part.AddTo(amounts);
        }

        return amounts;
    }

    private TotalPart PartEndingAt(int end)
    {
        if (rain.StepAt(end - 1) is not { } step)
            return Part(end - 1, end, null, 0);
        var window = WindowFor(step);
        var windowStart = end - step.Rain.Steps.WindowHours;
        var fitsWhole = step.Rain.Steps.WindowEnds[window] == end && windowStart >= Start && rain.StepAt(windowStart)?.Rain == step.Rain;
        if (fitsWhole && Part(windowStart, end, step, window) is { IsWholeWindow: true } whole)
            return whole;

        var start = end - 1;
        while (start > Start && ReferenceEquals(rain.StepAt(start - 1), step))
            start--;
        return Part(start, end, rain.IsGauged(step) ? null : step, window);
    }

    /// <summary>The window that the total has begun to take, as long as it has the step. Else the one that ends soonest.</summary>
    private int WindowFor(Step step)
    {
        var goesOn = parts is [.., { Step: { } later } part] && later.Rain == step.Rain && step.Windows.Contains(part.Window);
        return goesOn ? parts[^1].Window : step.Windows[0];
    }

    private TotalPart Part(int start, int end, Step? step, int window) =>
        new(start, end, step, window, rain.GaugeMm(start, end), Math.Max(0, end - start - rain.GaugedHours(start, end)));
}
