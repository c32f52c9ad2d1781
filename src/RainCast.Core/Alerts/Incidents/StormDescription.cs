using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;
using RainCast.Core.Ensembles;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>One storm of the picture, as an alert tells it.</summary>
internal sealed class StormDescription
{
    public StormDescription(List<Risk> risks, DateTime now)
    {
        var stations = risks
            .GroupBy(risk => risk.Station.Id)
            .Select(atStation => (Leading: Leading(atStation, now), Periods: PeriodsOf([.. atStation])))
            .ToList();
        stations.Sort((one, other) => GravestFirst(one.Leading, other.Leading, now));
        Gravest = stations[0].Leading;
        Stations = stations.ConvertAll(station => Describe(station.Leading, station.Periods));
        Period = Period.Spanning(risks.Select(risk => risk.Period));
    }

    public Risk Gravest { get; }

    public Period Period { get; }

    public List<StationAtRisk> Stations { get; }

    private static Risk Leading(IEnumerable<Risk> risks, DateTime now) =>
        risks.Aggregate((leading, risk) => GravestFirst(risk, leading, now) < 0 ? risk : leading);

    private static int GravestFirst(Risk one, Risk other, DateTime now)
    {
        var byWeight = Weight(other, now).CompareTo(Weight(one, now));
        return byWeight != 0 ? byWeight : string.CompareOrdinal(one.Station.Id, other.Station.Id);
    }

    // A graver rule that only holds a milder level explains it badly, so it leads only where no other does.
    private static (int, bool, bool, double, double) Weight(Risk risk, DateTime now) =>
        (
            (int)risk.Level,
            !risk.Period.IsOver(now),
            risk.Evidence.Rule.Level == risk.Level,
            risk.Evidence.RuleProbability,
            risk.Evidence.Probability
        );

    /// <summary>When the station is at each level or above, without a period that only repeats a graver one.</summary>
    private static List<WarningPeriod> PeriodsOf(List<Risk> risks)
    {
        List<WarningPeriod> periods = [];
        List<Period> graver = [];
        for (var level = AlertLevel.Red; level >= AlertLevel.Yellow; level--)
        {
            if (!risks.Exists(risk => risk.Level == level))
                continue;
            var joined = Period.Joined(risks.Where(risk => risk.Level >= level).Select(risk => risk.Period));
            foreach (var period in joined.Where(period => !graver.Contains(period)))
                periods.Add(new WarningPeriod { Level = level, Start = period.Start, End = period.End });
            graver = joined;
        }

        return periods;
    }

    private static StationAtRisk Describe(Risk leading, List<WarningPeriod> periods)
    {
        var (station, level, _, evidence) = leading;
        return new StationAtRisk
        {
            StationId = station.Id,
            Name = station.Name,
            Latitude = station.Latitude,
            Longitude = station.Longitude,
            Level = level,
            Periods = periods,
            WindowHours = evidence.WindowHours,
            ThresholdMm = evidence.Rule.ThresholdMm,
            WindowStart = evidence.Total.Start,
            WindowEnd = evidence.Total.End,
            Probability = evidence.Probability,
            MedianMm = evidence.MedianMm,
            Quantile90Mm = evidence.Quantile90Mm,
            Calibrated = evidence.Calibrated,
            Fallen = evidence.Fallen,
            RunId = EnsembleRun.IdOf(evidence.Source, evidence.RunTime),
        };
    }
}
