using RainCast.Alerting;
using RainCast.Alerting.Subscriptions;
using RainCast.Core.Observations;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Simulation;
using RainCast.Simulation.Seasons;
using RainCast.Warnings;
using RainCast.Warnings.Timelines;

namespace RainCast.Benchmarks.Seasons;

/// <summary>Counts the messages that subscribers get in a simulated season. docs/alert-counts.md has the method.</summary>
internal static class SeasonBenchmark
{
    private const int Days = 90;
    private const int Seed = 1;
    private const int RunDelayHours = 8;
    private const int GaugeDelayHours = 1;

    public static Task RunAsync(RealData data)
    {
        var season = new SimulatedSeason(SimulatedWeather.Stations(100, Seed), Days, Seed);
        var audiences = Audiences(season);
        Play(season, audiences);
        Console.WriteLine($"season, simulated, {Days} days with {season.Storms.Count} storms:");
        SeasonReport.Print(audiences);
        return Task.CompletedTask;
    }

    // One town sees few storms in a season, so many are counted together.
    private static List<Audience> Audiences(SimulatedSeason season)
    {
        var stations = season.Stations;
        (string Name, List<string[]> Places)[] sizes =
        [
            ("Town", [.. stations.Take(30).Select(centre => Nearest(stations, centre, 1))]),
            ("Catchment", [.. stations.Take(10).Select(centre => Nearest(stations, centre, 10))]),
            ("Region", [Nearest(stations, stations[0], stations.Count)]),
        ];
        var standard = Subscription.Default(new AlertOptions().DefaultRules);
        (string Name, Subscription Terms)[] ruleSets =
        [
            ("default", standard),
            ("default within 48 h", standard with { Rules = [.. standard.Rules.Select(rule => rule with { HorizonHours = 48 })] }),
            ("DWD", new Subscription { Preset = "dwd" }),
        ];
        return
        [
            .. from size in sizes
            from rules in ruleSets
            let name = $"{size.Name}, {rules.Name}"
            let subscriptions = size.Places.Select((ids, number) => rules.Terms with { Id = $"{name} {number}", Stations = ids })
            select new Audience(name, [.. subscriptions], season.Storms),
        ];
    }

    private static string[] Nearest(IReadOnlyList<Station> stations, Station centre, int count)
    {
        double DistanceKm(Station other) => Geodesic.SphereKm(centre.Latitude, centre.Longitude, other.Latitude, other.Longitude);
        return [.. stations.OrderBy(DistanceKm).Take(count).Select(station => station.Id)];
    }

    private static void Play(SimulatedSeason season, List<Audience> audiences)
    {
        var subscribers = audiences.SelectMany(audience => audience.Subscriptions).Select(one => one.AsSubscriber()).ToList();
        var longestHours = Ledger.LongestHours(subscribers);
        var settings = new ProductSettings([10], [0.5], SimulatedSeason.Members, 40);
        var ledger = Ledger.Empty;
        List<PublishedRun> newestFirst = [];
        List<GaugeReading> readings = [];

        void Evaluate(DateTime now, bool hasNewRun)
        {
            var run = newestFirst[0];
            var forecasts = newestFirst.ConvertAll(other => other.Forecast);
            var gauges = new GaugeReports(readings, GaugeTrust.WithoutFindings);
            var timeline = new Timeline(run.Summary, season.Stations, forecasts, gauges, longestHours, now);
            var step = ledger.Evaluate(subscribers, new EvaluationContext([timeline], now));
            if (step.Faults.Count > 0)
                throw new AggregateException(step.Faults.Values);
            audiences.ForEach(audience => audience.Count(ledger, step, now, hasNewRun));
            ledger = step.Ledger;
        }

        foreach (var run in season.Runs())
        {
            var oldest = run.RunTime.AddHours(-longestHours).AddDays(-2);
            newestFirst.RemoveAll(other => other.Summary.RunTime < oldest);
            readings.RemoveAll(reading => reading.End < oldest);

            var windowEnd = run.RunTime.AddHours(run.WindowHours);
            readings.AddRange(season.Readings(windowEnd));
            if (newestFirst.Count > 0)
                Evaluate(windowEnd.AddHours(GaugeDelayHours), hasNewRun: false);
            newestFirst.Insert(0, RunAssessor.Assess(new ArrivedRun(run, []), null, [], settings, 1));
            Evaluate(run.RunTime.AddHours(RunDelayHours), hasNewRun: true);
        }
    }
}
