using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Simulation;
using RainCast.Warnings;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Benchmarks;

/// <summary>
/// 1,000 subscriptions over 1,000 stations and 60 windows of simulated weather with a storm, from the runs in memory to their alerts.
/// </summary>
internal static class AlertBenchmark
{
    private const int Count = 1000;

    public static Task RunAsync(RealData data)
    {
        var stations = SimulatedWeather.Stations(Count, seed: 1);
        var random = new Random(1);
        var runTime = DateTime.UtcNow.Date;
        var first = Forecast(stations, runTime, new Storm(50, 8, 48, 5, RadiusKm: 300));
        var second = Forecast(stations, runTime.AddHours(6), new Storm(50.5, 9, 42, 5, RadiusKm: 300));

        var regional = Enumerable.Range(0, Count).Select(number => Regional(number, stations[number], random));
        Measure("each with the DWD preset and a rule of any station, within 50 to 300 km", [.. regional], first, second);
        var everywhere = Enumerable
            .Range(0, Count)
            .Select(number => new Subscription { Id = $"s{number}", Preset = "dwd", PresetProbability = 0.1 + number / 2000.0 });
        Measure("each with the DWD preset at all stations", [.. everywhere], first, second);
        return Task.CompletedTask;
    }

    private static Subscription Regional(int number, Station centre, Random random) =>
        new()
        {
            Id = $"s{number}",
            Near = new Circle(centre.Latitude, centre.Longitude, 50 + 250 * random.NextDouble()),
            Preset = "dwd",
            Rules = [new AlertRule { WindowHours = 24, ThresholdMm = random.Next(20, 80), TriggerProbability = 0.3, AnyStation = true }],
        };

    // Distributions of the operational head around each ensemble's mean, so that no training is needed.
    private static PublishedRun Forecast(List<Station> stations, DateTime runTime, Storm storm)
    {
        var run = new SimulatedRun(runTime, 51, seed: 1, storm).AtStations(stations, new WindowPlan(6).LeadsTo(360));
        var published = RunAssessor.Assess(new ArrivedRun(run, []), null, [], new ProductSettings([10], [0.5], 51, 40), 1);
        foreach (var (index, window) in run.Windows.Index())
        {
            for (var station = 0; station < stations.Count; station++)
            {
                var meanMm = run.RainMm(window, station).Average() + 0.3;
                published.Forecast.Calibrated[index][station] = new ParametricRain(
                    Head.Operational,
                    0.95 / (1 + meanMm / 2),
                    Math.Log(meanMm),
                    0.7,
                    Math.Log(meanMm),
                    0.8 * meanMm,
                    0.15
                );
            }
        }

        return published;
    }

    private static void Measure(string kind, List<Subscription> subscriptions, PublishedRun first, PublishedRun second)
    {
        var (raisingSeconds, raised) = Time(() => Evaluate(Ledger.Empty, subscriptions, first, []));
        var (updatingSeconds, updated) = Time(() => Evaluate(raised.Ledger, subscriptions, second, [first.Forecast]));
        Console.WriteLine($"alerts, 1,000 subscriptions, {kind}:");
        Console.WriteLine($"  a first run: {raisingSeconds:F2} s, {Size(raised)}");
        Console.WriteLine($"  the next, in which the storm has moved: {updatingSeconds:F2} s, {Size(updated)}");
    }

    private static string Size(LedgerStep step)
    {
        var state = AlertStateJson.Serialize(AlertState.Of("", []).WithLive(step));
        var stations = step.Alerts.Sum(alert => alert.StationCount);
        return $"{step.Alerts.Count} alerts naming {stations} stations, and a state of {state.Length / 1e6:F0} MB";
    }

    private static (double Seconds, LedgerStep Step) Time(Func<LedgerStep> evaluate)
    {
        var step = new LedgerStep(Ledger.Empty, []);
        var milliseconds = Enumerable.Range(0, 3).Select(_ => Timing.Milliseconds(() => step = evaluate())).ToList();
        return (Timing.Median(milliseconds) / 1000, step);
    }

    private static LedgerStep Evaluate(Ledger ledger, List<Subscription> subscriptions, PublishedRun run, RunForecast[] earlier)
    {
        var now = run.Summary.RunTime.UtcDateTime.AddHours(8);
        var subscribers = subscriptions.ConvertAll(subscription => subscription.AsSubscriber());
        var stations = run.Forecast.Run.Stations;
        var timeline = new Timeline(
            run.Summary, stations, [run.Forecast, .. earlier], GaugeReports.None, Ledger.LongestHours(subscribers), now
        );
        var step = ledger.Evaluate(subscribers, new EvaluationContext([timeline], now));
        return step.Faults.Count == 0 ? step : throw new AggregateException(step.Faults.Values);
    }
}
