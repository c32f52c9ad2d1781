using RainCast.Core.Alerts.Timelines;
using RainCast.Core.Totals;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>Fills in the criteria's outlooks at one station.</summary>
internal static class StationEvaluator
{
    /// <summary>Smaller probabilities are kept only where a rule needs them. An all-clear gives them as under 1%.</summary>
    private const double NextToNothing = 0.005;

    public static void Evaluate(Timeline timeline, int place, List<Criterion> criteria)
    {
        if (criteria.Count == 0)
            return;
        var rain = timeline.At(place);
        var needsScenarios = criteria.Exists(criterion => criterion.NeedsMarks || criterion.Hours != timeline.Forecast.Run.WindowHours);
        var scenarios = needsScenarios ? new Scenarios(timeline.Forecast, place, rain.RainIn) : null;
        foreach (var ofOneLength in criteria.GroupBy(criterion => criterion.Hours))
            EvaluateLength(timeline, rain, scenarios, [.. ofOneLength]);
    }

    private static void EvaluateLength(Timeline timeline, StationTimeline rain, Scenarios? scenarios, Criterion[] criteria)
    {
        var hours = criteria[0].Hours;
        var windows = timeline.Periods.Length;
        var needsMarks = Array.Exists(criteria, criterion => criterion.NeedsMarks);
        var probabilities = Array.ConvertAll(criteria, _ => new double[windows]);
        var marks = Array.ConvertAll(criteria, criterion => new ulong[]?[criterion.NeedsMarks ? windows : 0]);
        var amountsMm = new (double Median, double High)[windows];
        var totals = new int[scenarios?.Count ?? 0];
        for (var window = 0; window < windows; window++)
        {
            // A single window has its distribution, which is exact and is what the product shows.
            var single = hours == timeline.Forecast.Run.WindowHours ? rain.RainIn(window) : null;
            var hasTotals = (single is null || needsMarks) && scenarios?.TryTotal(hours, window, totals) == true;
            if (single is null && !hasTotals)
                continue;
            var most = hasTotals ? totals.Max() : 0;
            var matters = false;
            foreach (var (index, criterion) in criteria.Index())
            {
                var probability = single?.Exceedance(criterion.ThresholdMm) ?? ShareAbove(totals, most, criterion.ThresholdMm);
                probabilities[index][window] = probability;
                var isMarked = criterion.NeedsMarks && probability * totals.Length >= 0.5;
                if (isMarked)
                    marks[index][window] = ScenarioTotals.MarkAbove(totals, criterion.ThresholdMm);
                matters |= isMarked || probability >= criterion.LeastProbability;
            }

            double QuantileMm(double level) => single?.QuantileMm(level) ?? ScenarioTotals.UnsortedQuantileMm(totals, most, level);
            if (matters)
                amountsMm[window] = (QuantileMm(0.5), QuantileMm(0.9));
        }

        foreach (var (index, criterion) in criteria.Index())
        {
            var outlook = new StationOutlook(rain, probabilities[index], marks[index], amountsMm, totals.Length);
            var isMarked = Array.Exists(marks[index], passed => passed is not null);
            if (isMarked || outlook.Highest >= Math.Min(NextToNothing, criterion.LeastProbability))
                criterion.Outlooks[rain.Place] = outlook;
        }
    }

    private static double ShareAbove(int[] totals, int most, double thresholdMm) =>
        most <= ScenarioTotals.LimitOf(thresholdMm) ? 0 : ScenarioTotals.ShareAbove(totals, thresholdMm);
}
