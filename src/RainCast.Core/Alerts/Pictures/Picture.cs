using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Core.Stations;

namespace RainCast.Core.Alerts.Pictures;

/// <summary>The level at each of a subscription's stations over time, from every rule and every current source.</summary>
/// <param name="Distant">Storms beyond the rules' horizons. One that was there before is not a warned storm that has slipped.</param>
public sealed record Picture(IReadOnlyList<Risk> Risks, IReadOnlyList<Period> Distant)
{
    public static Picture Empty { get; } = new([], []);

    /// <summary>The picture as far as these alerts tell it, for when nothing else is left of it.</summary>
    public static Picture ToldBy(IEnumerable<ExtremeRainAlert> alerts) =>
        new([.. alerts.SelectMany(alert => alert.Stations.SelectMany(station => RisksOf(station, alert)))], []);

    private static IEnumerable<Risk> RisksOf(StationAtRisk told, ExtremeRainAlert alert)
    {
        var station = new Station(told.StationId, told.Name, told.Latitude, told.Longitude, null);
        var evidence = new Evidence
        {
            Source = alert.Run.Source,
            RunTime = alert.Run.RunTime.UtcDateTime,
            Rule = new AlertRule
            {
                ThresholdMm = told.ThresholdMm ?? alert.ThresholdMm,
                TriggerProbability = alert.TriggerProbability,
                AnyStation = alert.AnyStation,
                Level = told.Level ?? alert.Level,
            },
            Total = Period.Between(told.WindowStart, told.WindowEnd),
            Probability = told.Probability,
            RuleProbability = alert.AnyStation ? alert.Probability : told.Probability,
            MedianMm = told.MedianMm,
            Quantile90Mm = told.Quantile90Mm,
            Calibrated = told.Calibrated,
            Fallen = told.Fallen,
        };
        return told.PeriodsIn(alert).Select(period => new Risk(station, period.Level, period.Time(), evidence));
    }
}
