using System.Collections.Concurrent;
using RainCast.Core.Products;
using RainCast.Core.Totals;

namespace RainCast.Core.Alerts;

/// <summary>Rules, and the places of the stations that they are for.</summary>
public sealed record Watch(int[] Stations, IReadOnlyList<AlertRule> Rules);

/// <summary>
/// Works out many subscriptions' rules at once. A station's scenarios are made once, and a criterion is tested once at each.
/// </summary>
public static class RuleEvaluator
{
    /// <returns>By watch, then rule.</returns>
    public static List<RuleOutlook[]> Evaluate(RunForecast forecast, IReadOnlyList<Watch> watches)
    {
        var run = forecast.Run;
        var criteria = watches
            .SelectMany(watch => watch.Rules.Select(rule => (Rule: rule, watch.Stations)))
            .GroupBy(use => (Hours: use.Rule.WindowHours ?? run.WindowHours, use.Rule.ThresholdMm))
            .ToDictionary(
                same => same.Key,
                same =>
                {
                    var criterion = new Criterion(
                        same.Key.Hours,
                        same.Key.ThresholdMm,
                        same.Min(use => use.Rule.HoldProbability),
                        same.Any(use => use.Rule.AnyStation),
                        run.Stations.Count
                    );
                    foreach (var station in same.SelectMany(use => use.Stations))
                        criterion.IsWanted[station] = true;
                    return criterion;
                }
            );
        Parallel.For(0, run.Stations.Count, station =>
            EvaluateStation(forecast, station, [.. criteria.Values.Where(criterion => criterion.IsWanted[station])])
        );

        var leads = run.Windows.Select(window => window.LeadHours).ToList();
        var areas = new ConcurrentDictionary<string, ConcurrentDictionary<Criterion, AreaOutlook>>();
        return
        [
            .. watches
                .AsParallel()
                .AsOrdered()
                .Select(watch =>
                {
                    // Subscriptions to the same stations, such as to all, share the work.
                    var known = areas.GetOrAdd(string.Join(',', watch.Stations), _ => []);
                    return watch
                        .Rules.Select(rule =>
                        {
                            var criterion = criteria[(rule.WindowHours ?? run.WindowHours, rule.ThresholdMm)];
                            var area = known.GetOrAdd(criterion, _ => new AreaOutlook(
                                [.. watch.Stations.Select(station => criterion.Outlooks[station]).OfType<StationOutlook>()],
                                leads.Count
                            ));
                            return new RuleOutlook(rule, criterion.Hours, leads, area);
                        })
                        .ToArray();
                }),
        ];
    }

    private static void EvaluateStation(RunForecast forecast, int station, List<Criterion> criteria)
    {
        if (criteria.Count == 0)
            return;
        var (run, windows) = (forecast.Run, forecast.Run.Windows.Count);
        var scenarios = criteria.Exists(criterion => criterion.NeedsMarks || criterion.Hours != run.WindowHours)
            ? new Scenarios(forecast, station)
            : null;
        var totals = new int[scenarios?.Count ?? 0];
        float[] meansMm = [.. run.Windows.Select(window => run.RainMm(window, station) is [_, ..] members ? members.Average() : 0)];
        foreach (var ofLength in criteria.GroupBy(criterion => criterion.Hours))
        {
            var results = ofLength
                .Select(criterion => (Criterion: criterion, Probabilities: new double[windows], Marks: new ulong[]?[windows]))
                .ToList();
            var needsMarks = ofLength.Any(criterion => criterion.NeedsMarks);
            var amounts = new (double Median, double High)[windows];
            for (var window = 0; window < windows; window++)
            {
                // A single window has its distribution, which is exact and is what the product shows.
                var single = ofLength.Key == run.WindowHours ? forecast.At(window, station) : null;
                var hasTotals = (single is null || needsMarks) && scenarios?.TryTotal(ofLength.Key, window, totals) == true;
                var (most, matters) = (hasTotals ? totals.Max() : 0, false);
                foreach (var (criterion, probabilities, marks) in results)
                {
                    probabilities[window] = single?.Exceedance(criterion.ThresholdMm)
                        ?? (
                            !hasTotals ? double.NaN
                            : most <= ScenarioTotals.LimitOf(criterion.ThresholdMm) ? 0
                            : ScenarioTotals.ShareAbove(totals, criterion.ThresholdMm)
                        );
                    if (criterion.NeedsMarks && probabilities[window] * totals.Length >= 0.5)
                        marks[window] = ScenarioTotals.MarkAbove(totals, criterion.ThresholdMm);
                    matters |= marks[window] is not null || probabilities[window] >= criterion.LeastProbability;
                }

                double QuantileMm(double level) => single?.QuantileMm(level) ?? ScenarioTotals.UnsortedQuantileMm(totals, most, level);
                if (matters)
                    amounts[window] = (QuantileMm(0.5), QuantileMm(0.9));
            }

            foreach (var (criterion, probabilities, marks) in results)
            {
                var outlook = new StationOutlook(station, probabilities, marks, amounts, meansMm, totals.Length);
                if (outlook.Highest >= criterion.LeastProbability || Array.Exists(marks, passed => passed is not null))
                    criterion.Outlooks[station] = outlook;
            }
        }
    }

    private sealed record Criterion(int Hours, double ThresholdMm, double LeastProbability, bool NeedsMarks, int StationCount)
    {
        public bool[] IsWanted { get; } = new bool[StationCount];

        public StationOutlook?[] Outlooks { get; } = new StationOutlook?[StationCount];
    }
}
