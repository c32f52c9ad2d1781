using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>
/// Gives one station's spells their figures. Subscriptions that come to the same get the same object, which keeps the work and the
/// stored state small. Only one thread may use it.
/// </summary>
internal sealed class RiskFactory
{
    private const int ChanceDigits = 6;

    /// <summary>A span that adds less than this to its likeliest total's chance is not worth telling.</summary>
    private const double LeastAddedChance = 0.01;

    private readonly Dictionary<Key, Risk> risks = [];
    private readonly Memo<Risk[]> lists = new();

    public Risk Of(Spell spell)
    {
        var (rule, station, area) = spell.Outlook;
        var end = spell.Totals.Likeliest;
        var span = SpanOf(spell, end);
        var key = new Key(station, area, end, spell.Wettest, span, rule.Level, spell.Level, spell.Period, spell.HeldOver, spell.IsGauged);
        if (!risks.TryGetValue(key, out var risk))
            risk = risks[key] = Make(spell, end, span);
        return risk;
    }

    public Risk[] Shared(List<Risk> list)
    {
        Risk[] all = [.. list];
        return all.Length == 0 ? [] : lists.Add(all, all);
    }

    /// <summary>The ends whose chance together is the rule's.</summary>
    private static EndRange SpanOf(Spell spell, int end)
    {
        var outlook = spell.Outlook;
        if (spell.HeldOver is { } span)
            return outlook.EndsStillOpenIn(span);
        return outlook.Rule.WithinHours is { } hours ? outlook.Asked.Within(hours).Spans[end] : new EndRange(end, end);
    }

    private static Risk Make(Spell spell, int end, EndRange span)
    {
        var (rule, station, _) = spell.Outlook;
        var rain = station.Rain;
        var total = station.TotalAt(end);
        var asked = spell.Outlook.Asked;
        var ruleChance = asked.ChanceIn(span);
        var evidence = new Evidence
        {
            Source = rain.Timeline.Run.Source,
            RunTime = total.Run?.Source == rain.Timeline.Run.Source ? total.Run.RunTime : rain.Timeline.Run.RunTime.UtcDateTime,
            ThresholdMm = rule.ThresholdMm,
            RuleLevel = rule.Level,
            AnyStation = rule.AnyStation,
            Total = total.Period,
            Probability = Math.Round(station.Chances[end], ChanceDigits),
            RuleProbability = Math.Round(ruleChance, ChanceDigits),
            MedianMm = Math.Round(total.AmountsMm.Median, 1),
            Quantile90Mm = Math.Round(total.AmountsMm.High, 1),
            HighestMm = Math.Round(Math.Max(total.AmountsMm.High, station.TotalAt(spell.Wettest).AmountsMm.High), 1),
            Calibrated = total.IsCalibrated,
            Beyond = total.Beyond,
            Fallen = total.Fallen(),
            Within = ruleChance - asked.Chances[end] >= LeastAddedChance ? ChanceOver(span, station, asked) : null,
            Readings = rain.Gauge?.ReportedIn(total.Period),
            GaugeDoubt = rain.Gauge?.DoubtIn(total.Period),
        };
        return new Risk(rain.Station, spell.Level, spell.Period, evidence)
        {
            IsGauged = spell.IsGauged,
            Heaviest = rain.HeaviestIn(spell.Period),
            CalibratedPart = CalibratedPart(rain, spell.Period, evidence.Calibrated),
            HeldOver = spell.HeldOver,
        };
    }

    private static SpanChance ChanceOver(EndRange span, StationExceedance station, Exceedance asked)
    {
        var (first, last) = span;
        while (asked.Chances[first] == 0)
            first++;
        while (asked.Chances[last] == 0)
            last--;
        return new SpanChance
        {
            Start = station.TotalAt(first).Period.Start,
            End = station.TotalAt(last).Period.End,
            Probability = Math.Round(station.ChanceIn(span), ChanceDigits),
        };
    }

    private static Period? CalibratedPart(StationTimeline rain, Period period, bool isEvidenceCalibrated)
    {
        var hours = rain.Timeline.HoursIn(period).Where(hour => rain.StepAt(hour)?.IsCalibrated == true).ToList();
        if (hours.Count == 0)
            return null;
        var part = rain.Timeline.PeriodOf(hours[0], hours[^1] + 1);
        return isEvidenceCalibrated && part.Contains(period) ? null : part;
    }

    private readonly record struct Key(
        StationExceedance Station,
        AreaExceedance? Area,
        int End,
        int Wettest,
        EndRange Span,
        AlertLevel RuleLevel,
        AlertLevel Level,
        Period Period,
        Period? HeldOver,
        bool IsGauged
    );
}
