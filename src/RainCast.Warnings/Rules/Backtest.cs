using RainCast.Core.Products;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Rules;

/// <summary>How a rule would have done with one trigger. A case is one window of one run, over all the subscription's stations.</summary>
public sealed record BacktestRow(
    int WindowHours,
    double ThresholdMm,
    bool AnyStation,
    double TriggerProbability,
    bool IsOwnTrigger,
    long Hits,
    long Misses,
    long FalseAlarms,
    long CorrectNegatives
);

/// <summary>Counts what each rule would have warned of in past runs, at its own trigger and at others to choose from.</summary>
public sealed class Backtest(IReadOnlyList<AlertRule> rules)
{
    private static readonly double[] Triggers = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7];

    private readonly SortedDictionary<(int Rule, double Trigger), BacktestRow> rows = [];

    public IReadOnlyCollection<BacktestRow> Rows => rows.Values;

    public void Add(RunForecast forecast, int[] stations)
    {
        var run = forecast.Run;
        var timeline = Timeline.Alone(forecast, rules.Max(rule => rule.WindowHours ?? 0));
        var rain = Array.ConvertAll(stations, timeline.At);
        foreach (var (index, rule) in rules.Index())
        {
            var criterion = new Criterion(rule.WindowHours ?? run.WindowHours, rule.ThresholdMm);
            var chances = Array.ConvertAll(rain, station => new Lazy<StationExceedance>(() => new StationExceedance(station, criterion)));
            foreach (var (last, window) in run.Windows.Index())
            {
                if (window.LeadHours > rule.HorizonHours || forecast.Covering(criterion.Hours, last) is not { } parts)
                    continue;
                double ObservedMm(int station) => Math.Round(parts.Sum(part => (double)run.Windows[part].ObservedMm[station]), 3);
                // Only gauges that reported count in the forecast too. Rain at a silent one would otherwise pass for a false alarm.
                var reported = stations.Zip(chances).Where(station => !double.IsNaN(ObservedMm(station.First))).ToList();
                if (reported.Count == 0)
                    continue;
                var end = timeline.EndsUpTo(run.EndOf(window)) - 1;
                var probability = rule.AnyStation
                    ? AreaExceedance.ChanceAt(end, [.. reported.Select(station => station.Second.Value)])
                    : reported.Max(station => station.Second.Value.Chances[end]);
                Count(index, criterion.Hours, probability, reported.Exists(station => ObservedMm(station.First) > rule.ThresholdMm));
            }
        }
    }

    private void Count(int index, int hours, double probability, bool happened)
    {
        var rule = rules[index];
        foreach (var trigger in Triggers.Union([rule.TriggerProbability]))
        {
            var row = rows.GetValueOrDefault((index, trigger))
                ?? new BacktestRow(hours, rule.ThresholdMm, rule.AnyStation, trigger, trigger == rule.TriggerProbability, 0, 0, 0, 0);
            rows[(index, trigger)] = (probability >= trigger, happened) switch
            {
                (true, true) => row with { Hits = row.Hits + 1 },
                (false, true) => row with { Misses = row.Misses + 1 },
                (true, false) => row with { FalseAlarms = row.FalseAlarms + 1 },
                _ => row with { CorrectNegatives = row.CorrectNegatives + 1 },
            };
        }
    }
}
