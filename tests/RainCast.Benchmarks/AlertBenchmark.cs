using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Core.Alerts;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Simulation;

namespace RainCast.Benchmarks;

/// <summary>
/// 1,000 subscriptions over 1,000 stations and 60 windows of simulated weather with a storm, from the run in memory to its alerts.
/// </summary>
internal static class AlertBenchmark
{
    public static Task RunAsync(RealData data)
    {
        var (stations, random) = (SimulatedWeather.Stations(1000, seed: 1), new Random(1));
        var run = new SimulatedRun(DateTime.UtcNow.Date, 51, seed: 1, new Storm(50, 8, 48, 5, RadiusKm: 300)).AtStations(
            stations,
            new WindowPlan(6).LeadsTo(360)
        );
        var published = RunAssessor.Assess(new ArrivedRun(run, []), null, [], new ProductSettings([10], [0.5], 51, 40), 1);
        // Distributions of the operational head around each ensemble's mean, so that no training is needed.
        var cases = run.Windows.Index().SelectMany(_ => Enumerable.Range(0, stations.Count), (window, station) => (window, station));
        foreach (var (window, station) in cases)
        {
            var meanMm = run.RainMm(window.Item, station).Average() + 0.3;
            published.Forecast.Calibrated[window.Index][station] = new ParametricRain(
                Head.Operational,
                0.95 / (1 + meanMm / 2),
                Math.Log(meanMm),
                0.7,
                Math.Log(meanMm),
                0.8 * meanMm,
                0.15
            );
        }

        Subscription Regional(int number) =>
            new()
            {
                Id = $"s{number}",
                Near = new Circle(stations[number].Latitude, stations[number].Longitude, 50 + 250 * random.NextDouble()),
                Preset = "dwd",
                Rules =
                [
                    new AlertRule
                    {
                        WindowHours = 24,
                        ThresholdMm = random.Next(20, 80),
                        TriggerProbability = 0.3,
                        AnyStation = true,
                    },
                ],
            };
        Measure("each with the DWD preset and a rule of any station, within 50 to 300 km", [.. Enumerable.Range(0, 1000).Select(Regional)]);
        Measure(
            "each with the DWD preset at all stations",
            [
                .. Enumerable
                    .Range(0, 1000)
                    .Select(number => new Subscription
                    {
                        Id = $"s{number}",
                        Preset = "dwd",
                        PresetProbability = 0.1 + number / 2000.0,
                    }),
            ]
        );
        return Task.CompletedTask;

        void Measure(string kind, List<Subscription> subscriptions)
        {
            var alerts = 0;
            var seconds =
                Timing.Median(
                    Enumerable
                        .Range(0, 3)
                        .Select(_ =>
                            Timing.Milliseconds(() =>
                            {
                                var watches = subscriptions
                                    .AsParallel()
                                    .AsOrdered()
                                    .Select(subscription => new Watch(subscription.Select(stations), subscription.AllRules()))
                                    .ToList();
                                alerts = AlertService
                                    .Advance(
                                        AlertState.Empty,
                                        published,
                                        subscriptions,
                                        RuleEvaluator.Evaluate(published.Forecast, watches),
                                        run.RunTime
                                    )
                                    .Count;
                            })
                        )
                ) / 1000;
            Console.WriteLine($"alerts, 1,000 subscriptions, {kind}: {seconds:F2} s, {alerts} alerts");
        }
    }
}
