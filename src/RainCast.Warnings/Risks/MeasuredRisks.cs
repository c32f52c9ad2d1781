using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>Finds where one gauge's readings pass a rule by themselves. It keeps to the readings' own times.</summary>
internal sealed class MeasuredRisks(StationTimeline rain, GaugeRain gauge)
{
    /// <summary>Readings are floats, so three of 6.7 mm must not pass 20.1 mm.</summary>
    private const double RoundingMm = 0.001;

    private readonly DateTime since = rain.Timeline.Now - StormTimes.Runoff;
    private readonly Dictionary<int, List<Sum>> sumsByHours = [];
    private readonly Dictionary<(Criterion, AlertLevel, bool, double), List<Risk>> risks = [];

    /// <summary>One for each burst that passed the rule and ended within the last day.</summary>
    public List<Risk> Of(AlertRule rule)
    {
        var criterion = new Criterion(rule.WindowHours ?? rain.Timeline.Run.WindowHours, rule.ThresholdMm);
        var key = (criterion, rule.Level, rule.AnyStation, rule.TriggerProbability);
        if (!risks.TryGetValue(key, out var found))
            found = risks[key] = [.. Find(rule, criterion)];
        return found;
    }

    private IEnumerable<Risk> Find(AlertRule rule, Criterion criterion)
    {
        if (!sumsByHours.TryGetValue(criterion.Hours, out var sums))
            sums = sumsByHours[criterion.Hours] = [.. RollingSums(criterion.Hours), .. SingleReadings(criterion.Hours)];
        var passing = sums.FindAll(sum => sum.LeastMm > criterion.ThresholdMm + RoundingMm);
        var wetMmPerHour = rule.TriggerProbability * criterion.ThresholdMm / criterion.Hours;
        foreach (var burst in Period.Joined(passing.Select(sum => sum.Period)))
        {
            var wetTime = WetTime(burst, wetMmPerHour);
            var largest = passing.Where(sum => burst.Contains(sum.Period)).MaxBy(sum => Math.Round(sum.LeastMm, 2));
            if (wetTime.End > since)
                yield return RiskOf(rule, criterion, largest, wetTime);
        }
    }

    /// <summary>For each wet reading of the last day, the whole readings within so many hours up to its end.</summary>
    private IEnumerable<Sum> RollingSums(int hours)
    {
        var wet = gauge.Segments.FindAll(segment => segment is { Mm: > 0, IsShare: false });
        var first = 0;
        var mm = 0.0;
        for (var last = 0; last < wet.Count; last++)
        {
            var end = wet[last].Period.End;
            mm += wet[last].Mm;
            for (; first <= last && wet[first].Period.Start < end.AddHours(-hours); first++)
                mm -= wet[first].Mm;
            if (end > since && first <= last)
                yield return new Sum(new Period(wet[first].Period.Start, end), mm, mm);
        }
    }

    /// <summary>If 24 h had 100 mm, then one of their four parts of 6 h had at least 25 mm.</summary>
    private IEnumerable<Sum> SingleReadings(int hours) =>
        from reading in gauge.Readings
        where reading.Period.End > since && reading.Mm > 0
        select new Sum(reading.Period, reading.Mm, reading.Mm / Math.Ceiling(reading.Period.Length.TotalHours / hours));

    /// <summary>Cuts off the drizzle at both ends. It goes by whole hours, since one tip of a bucket is a downpour for a minute.</summary>
    private Period WetTime(Period passing, double wetMmPerHour)
    {
        List<Period> wet = [];
        for (var end = passing.End; end > passing.Start; end = end.AddHours(-1))
        {
            var hour = new Period(end.AddHours(-1), end).SharedWith(passing);
            if (gauge.MmIn(hour) >= wetMmPerHour)
                wet.Add(hour);
        }

        return wet.Count == 0 ? passing : Period.Spanning(wet);
    }

    private Risk RiskOf(AlertRule rule, Criterion criterion, Sum largest, Period wetTime)
    {
        var mm = Math.Round(largest.Mm, 1);
        var measured = new MeasuredRain
        {
            Level = rule.Level,
            ThresholdMm = criterion.ThresholdMm,
            WindowHours = criterion.Hours,
            Mm = mm,
            Start = largest.Period.Start,
            End = largest.Period.End,
            Expires = wetTime.End + StormTimes.Runoff,
        };
        var ruleHours = new Period(largest.Period.End.AddHours(-criterion.Hours), largest.Period.End);
        var evidence = new Evidence
        {
            Source = rain.Timeline.Run.Source,
            RunTime = rain.Timeline.Run.RunTime.UtcDateTime,
            ThresholdMm = criterion.ThresholdMm,
            RuleLevel = rule.Level,
            AnyStation = rule.AnyStation,
            Total = ruleHours.SpanWith(largest.Period),
            Probability = 1,
            RuleProbability = 1,
            MedianMm = mm,
            Quantile90Mm = mm,
            Calibrated = true,
            Fallen = new FallenRain { Mm = mm, Basis = FallenRain.ByGauge },
            Measured = measured,
            Readings = gauge.ReportedIn(largest.Period),
            GaugeDoubt = gauge.DoubtIn(largest.Period),
        };
        return new Risk(rain.Station, rule.Level, wetTime, evidence) { IsGauged = true, Heaviest = HeaviestIn(wetTime) };
    }

    /// <summary>The wettest hours of the clock, or the whole of a longer reading, which does not say when its rain fell.</summary>
    private Period HeaviestIn(Period wetTime)
    {
        var hours = rain.Timeline.HoursIn(wetTime).Select(hour => rain.Timeline.PeriodOf(hour, hour + 1)).DefaultIfEmpty(wetTime).ToList();
        var leastMm = hours.Max(gauge.MmIn) - RoundingMm;
        var wettest = Period.Spanning(hours.SkipWhile(hour => gauge.MmIn(hour) < leastMm).TakeWhile(hour => gauge.MmIn(hour) >= leastMm));
        return Period.Spanning(gauge.Overlapping(wettest).Select(segment => segment.Period).DefaultIfEmpty(wettest));
    }

    /// <param name="LeastMm">The least that can have fallen within the rule's hours.</param>
    private readonly record struct Sum(Period Period, double Mm, double LeastMm);
}
