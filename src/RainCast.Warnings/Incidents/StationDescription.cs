using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Warnings.Risks;

namespace RainCast.Warnings.Incidents;

/// <summary>One station's risks in one storm, as an alert tells them.</summary>
internal sealed class StationDescription
{
    private readonly Weight weight;

    public StationDescription(Risk[] risks, DateTime now)
    {
        var speaking = risks.Where(risk => !risks.Any(other => SaysAllOf(other, risk)));
        Leading = speaking.MaxBy(risk => Weight.Of(risk, now)) ?? risks[0];
        weight = Weight.Of(Leading, now);
        Period = Period.Spanning(risks.Select(risk => risk.Period));
        Expires = risks.Max(risk => risk.Expires);
        IsActive = Array.Exists(risks, risk => risk.IsActive(now));
        var measured = risks.Where(risk => risk.Evidence.Measured is not null).MaxBy(risk => (risk.Level, risk.Period.End))?.Evidence;
        var alike = risks.Where(risk => IsLike(risk, Leading, now)).Select(risk => risk.Evidence);
        Told = Describe(Leading, PeriodsOf(risks)) with
        {
            HighestMm = alike.Max(evidence => Math.Max(evidence.HighestMm, evidence.Quantile90Mm)),
            Measured = measured?.Measured,
            GaugeDoubt = measured?.GaugeDoubt ?? Leading.Evidence.GaugeDoubt,
        };
    }

    /// <summary>The risk whose level and figures the station is given.</summary>
    public Risk Leading { get; }

    public Period Period { get; }

    public DateTime Expires { get; }

    public bool IsActive { get; }

    public StationAtRisk Told { get; }

    public static int GravestFirst(StationDescription one, StationDescription other)
    {
        var byWeight = other.weight.CompareTo(one.weight);
        return byWeight != 0 ? byWeight : string.CompareOrdinal(one.Told.StationId, other.Told.StationId);
    }

    /// <summary>The totals after a cloudburst still pass by its rain, but their figures would understate what was measured.</summary>
    private static bool SaysAllOf(Risk one, Risk other) =>
        one.Evidence.Measured is { } measured
        && other.Evidence is { Measured: null, Readings: not null } forecast
        && one.Level >= other.Level
        && one.Evidence.Total.Length == forecast.Total.Length
        && measured.Mm >= forecast.HighestMm;

    private static bool IsLike(Risk risk, Risk leading, DateTime now) =>
        risk.Level == leading.Level
        && risk.Evidence.WindowHours == leading.Evidence.WindowHours
        && (risk.Period.IsOver(now), risk.KeptBecause) == (leading.Period.IsOver(now), leading.KeptBecause);

    /// <summary>When the station is at each level or above, without a period that only repeats a graver one.</summary>
    private static List<WarningPeriod> PeriodsOf(Risk[] risks)
    {
        List<WarningPeriod> periods = [];
        List<Period> graver = [];
        for (var level = AlertLevel.Red; level >= AlertLevel.Yellow; level--)
        {
            var joined = Period.Joined(risks.Where(risk => risk.Level >= level).Select(risk => risk.Period));
            foreach (var period in joined.Where(period => !graver.Contains(period)))
                periods.Add(new WarningPeriod { Level = level, Start = period.Start, End = period.End });
            graver = joined;
        }

        return periods;
    }

    private static StationAtRisk Describe(Risk leading, List<WarningPeriod> periods)
    {
        var (station, level, period, evidence) = leading;
        // Only a part of a kept risk may be left.
        var heaviest = leading.Heaviest?.Overlaps(period) == true ? leading.Heaviest : null;
        return new StationAtRisk
        {
            StationId = station.Id,
            Name = station.Name,
            Latitude = station.Latitude,
            Longitude = station.Longitude,
            Level = level,
            Periods = periods,
            WindowHours = evidence.WindowHours,
            ThresholdMm = evidence.ThresholdMm,
            WindowStart = evidence.Total.Start,
            WindowEnd = evidence.Total.End,
            Probability = evidence.Probability,
            MedianMm = evidence.MedianMm,
            Quantile90Mm = evidence.Quantile90Mm,
            Calibrated = evidence.Calibrated,
            BeyondTraining = evidence.Beyond != Beyond.None,
            BeyondReasons = BeyondNotes.Names(evidence.Beyond),
            Fallen = evidence.Fallen,
            Within = evidence.Within,
            HeaviestStart = heaviest?.Start,
            HeaviestEnd = heaviest?.End,
            KeptBecause = leading.KeptBecause,
            RunId = EnsembleRun.IdOf(evidence.Source, evidence.RunTime),
        };
    }

    /// <summary>Which risk speaks for a station, and which station for an alert. The parts count in this order.</summary>
    /// <param name="IsRulesLevel">A graver rule that only holds a milder level explains it badly.</param>
    /// <param name="Excess">The high amount as a multiple of the threshold.</param>
    private readonly record struct Weight(
        AlertLevel Level,
        bool IsAhead,
        bool IsFresh,
        bool IsRulesLevel,
        bool IsMeasured,
        double RuleProbability,
        double Probability,
        double Excess
    ) : IComparable<Weight>
    {
        public static Weight Of(Risk risk, DateTime now) =>
            new(
                risk.Level,
                !risk.Period.IsOver(now),
                risk.KeptBecause is null,
                risk.Evidence.RuleLevel == risk.Level,
                risk.Evidence.Measured is not null,
                risk.Evidence.RuleProbability,
                risk.Evidence.Probability,
                risk.Evidence.Quantile90Mm / risk.Evidence.ThresholdMm
            );

        public int CompareTo(Weight other) =>
            Level != other.Level ? Level - other.Level
            : IsAhead != other.IsAhead ? IsAhead.CompareTo(other.IsAhead)
            : IsFresh != other.IsFresh ? IsFresh.CompareTo(other.IsFresh)
            : IsRulesLevel != other.IsRulesLevel ? IsRulesLevel.CompareTo(other.IsRulesLevel)
            : IsMeasured != other.IsMeasured ? IsMeasured.CompareTo(other.IsMeasured)
            : (RuleProbability, Probability, Excess).CompareTo((other.RuleProbability, other.Probability, other.Excess));
    }
}
