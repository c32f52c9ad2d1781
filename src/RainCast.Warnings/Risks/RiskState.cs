using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Risks;

/// <summary>The level at each of a subscription's stations over time, from every rule and every current source.</summary>
/// <param name="Stations">The risks of each station that has any.</param>
/// <param name="Distant">Storms beyond the rules' horizons. One that was there before is not a warned storm that has slipped.</param>
public sealed record RiskState(IReadOnlyList<Risk[]> Stations, IReadOnlyList<Period> Distant)
{
    private List<Period>? periods;

    public static RiskState Empty { get; } = new([], []);

    /// <summary>The risks as far as these alerts tell them, for when nothing else is left of them.</summary>
    public static RiskState ToldBy(IEnumerable<ExtremeRainAlert> alerts) =>
        Empty.With(alerts.SelectMany(alert => alert.Stations.SelectMany(station => RisksOf(station, alert))));

    internal IEnumerable<Risk> All() => Stations.SelectMany(risks => risks);

    /// <summary>When any station is at risk.</summary>
    internal List<Period> Periods() => periods ??= FindPeriods();

    /// <summary>Each station's risks that lie in this time.</summary>
    internal List<Risk[]> Within(Period time)
    {
        if (Periods().TrueForAll(time.Contains))
            return [.. Stations];
        Predicate<Risk> isWithin = risk => time.Contains(risk.Period);
        var parts = Stations.Select(risks => Array.TrueForAll(risks, isWithin) ? risks : Array.FindAll(risks, isWithin));
        return [.. parts.Where(risks => risks.Length > 0)];
    }

    internal RiskState With(IEnumerable<Risk> more)
    {
        if (more.ToList() is not [_, ..] added)
            return this;
        return new RiskState([.. All().Concat(added).GroupBy(risk => risk.Station.Id).Select(risks => risks.ToArray())], Distant);
    }

    private List<Period> FindPeriods()
    {
        // Thousands of risks lie within a few periods, and sorting them all would take most of an evaluation.
        List<Period> found = [];
        foreach (var risks in Stations)
        {
            foreach (var risk in risks)
            {
                if (!IsInside(risk.Period, found))
                    found = Period.Joined([.. found, risk.Period]);
            }
        }

        return found;
    }

    private static bool IsInside(Period period, List<Period> periods)
    {
        foreach (var known in periods)
        {
            if (known.Contains(period))
                return true;
        }

        return false;
    }

    private static IEnumerable<Risk> RisksOf(StationAtRisk told, ExtremeRainAlert alert)
    {
        var station = new Station(told.StationId, told.Name, told.Latitude, told.Longitude, null);
        var evidence = new Evidence
        {
            Source = alert.Run.Source,
            RunTime = alert.Run.RunTime.UtcDateTime,
            ThresholdMm = told.ThresholdMm ?? alert.ThresholdMm,
            RuleLevel = told.Level ?? alert.Level,
            AnyStation = alert.AnyStation,
            Total = Period.Between(told.WindowStart, told.WindowEnd),
            Probability = told.Probability,
            RuleProbability = alert.AnyStation ? alert.Probability : told.Probability,
            MedianMm = told.MedianMm,
            Quantile90Mm = told.Quantile90Mm,
            Calibrated = told.Calibrated,
            Beyond = BeyondNotes.Parse(told.BeyondReasons),
            Fallen = told.Fallen,
            Within = told.Within,
            GaugeDoubt = told.GaugeDoubt,
        };
        foreach (var period in told.PeriodsIn(alert))
            yield return new Risk(station, period.Level, period.Time(), evidence);
        if (told.Measured is { } measured)
        {
            var time = Period.Between(measured.Start, measured.End);
            yield return new Risk(station, measured.Level, time, evidence with { Measured = measured, Total = time }) { IsGauged = true };
        }
    }
}
