using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Core.Stations;
using RainCast.Model;
using RainCast.Model.Training;
using RainCast.Simulation;
using RainCast.Tests.Support;

namespace RainCast.Tests.Model;

/// <summary>What no real data here can show: they lack many stations, true members and a long record together.</summary>
public sealed class SimulatedSkillTests
{
    private static readonly List<Station> Stations = SimulatedWeather.Stations(100, seed: 5);
    private static readonly Lazy<TrainedModel> WithGraph = new(() => Train(new NetworkSettings()));

    [Fact]
    public void The_graph_beats_the_same_network_without_edges()
    {
        var (graph, alone) = (
            Crps(WithGraph.Value, members: 11, ..80),
            Crps(Train(new NetworkSettings { RadiusKm = 0 }), members: 11, ..80)
        );
        Report($"with the graph {graph.Ours:F4}, without {alone.Ours:F4}, raw {graph.Raw:F4}");
        Assert.True(graph.Ours < 0.99 * alone.Ours);
    }

    [Fact]
    public void Trained_on_11_members_it_is_no_worse_on_51()
    {
        var (few, many) = (Crps(WithGraph.Value, members: 11, ..80), Crps(WithGraph.Value, members: 51, ..80));
        Report($"11 members {few.Ours:F4}, 51 members {many.Ours:F4}");
        Assert.True(many.Ours <= few.Ours);
    }

    [Fact]
    public void Stations_left_out_of_training_beat_the_raw_ensemble()
    {
        var unseen = Crps(WithGraph.Value, members: 11, 80..);
        Report($"unseen stations {unseen.Ours:F4}, raw {unseen.Raw:F4}");
        Assert.True(unseen.Ours < 0.85 * unseen.Raw);
    }

    private static void Report(string figures) => TestContext.Current.TestOutputHelper.WriteLine($"CRPS in mm: {figures}");

    private static IEnumerable<EnsembleRun> Runs(List<Station> stations, int days, int members, int seed) =>
        SimulatedWeather.DailyRuns(SmallModel.Start, days, members, seed).Select(run => run.AtStations(stations, [24]));

    private static TrainedModel Train(NetworkSettings network)
    {
        using var data = new TrainingSet(Sources.Simulated, 6, ["tp"], network with { Networks = 2 });
        foreach (var run in Runs(Stations[..80], 700, members: 11, seed: 1))
            data.Add(run);
        return Trainer.Train(
            data,
            new TrainingSettings { MaxEpochs = 8 },
            DeviceChoice.Cpu,
            _ => { },
            TestContext.Current.CancellationToken
        );
    }

    private static (double Ours, double Raw) Crps(TrainedModel trained, int members, Range scored)
    {
        using var model = trained.Open();
        var cases = Runs(Stations, 300, members, seed: 2)
            .SelectMany(run =>
                model
                    .Forecast(run)[0]
                    .Index()
                    .Take(scored)
                    .Select(forecast =>
                    {
                        var observed = run.Windows[0].ObservedMm[forecast.Index];
                        return (
                            Ours: forecast.Item.CrpsMm(observed),
                            Raw: new EmpiricalRain(run.RainMm(run.Windows[0], forecast.Index)).CrpsMm(observed)
                        );
                    })
            )
            .ToList();
        return (cases.Average(item => item.Ours), cases.Average(item => item.Raw));
    }
}
