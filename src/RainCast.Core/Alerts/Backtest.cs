using RainCast.Core.Alerts.Outlooks;
using RainCast.Core.Alerts.Timelines;
using RainCast.Core.Products;

namespace RainCast.Core.Alerts;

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
        List<(int Rule, int Hours, Watch Watch, (int Window, bool Happened)[] Cases)> pending = [];
        foreach (var (index, rule) in rules.Index())
        {
            var hours = rule.WindowHours ?? run.WindowHours;
            var totals = run.Windows.Select(
                (window, last) =>
                    window.LeadHours > rule.HorizonHours || forecast.Covering(hours, last) is not { } parts
                        ? []
                        : stations
                            .Select(station =>
                                (Station: station, Mm: Math.Round(parts.Sum(part => (double)run.Windows[part].ObservedMm[station]), 3))
                            )
                            .Where(total => !double.IsNaN(total.Mm))
                            .ToList()
            );
            // Only gauges that reported count in the forecast too. Rain at a silent one would otherwise pass for a false alarm.
            var byReportingStations = totals
                .Index()
                .Where(window => window.Item.Count > 0)
                .GroupBy(window => string.Join(',', window.Item.Select(total => total.Station)));
            foreach (var reported in byReportingStations)
            {
                var watch = new Watch([.. reported.First().Item.Select(total => total.Station)], [rule with { ClearProbability = 0.001 }]);
                pending.Add(
                    (
                        index,
                        hours,
                        watch,
                        [.. reported.Select(window => (window.Index, window.Item.Exists(total => total.Mm > rule.ThresholdMm)))]
                    )
                );
            }
        }

        var evaluated = pending.Zip(RuleEvaluator.Evaluate(Timeline.Alone(forecast), pending.ConvertAll(item => item.Watch)));
        foreach (var ((index, hours, _, cases), outlooks) in evaluated)
        {
            foreach (var (window, happened) in cases)
                Count(index, hours, outlooks[0].ProbabilityIn(window), happened);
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
