using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Core.Stations;
using RainCast.Model;
using RainCast.Model.Training;
using RainCast.Simulation;
using RainCast.Storage;

namespace RainCast.Tests.Support;

/// <summary>A quickly trained model of simulated weather, for tests that need some model.</summary>
internal static class SmallModel
{
    public static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    public static readonly List<Station> Stations = SimulatedWeather.Stations(20, seed: 3);
    private static readonly Lazy<TrainedModel> Shared = new(() => Train(seed: 1));

    /// <summary>
    /// Labelled as a model of the IFS, so that it applies to the files of <see cref="Gribs"/>. It covers leads 6 to 48 h.
    /// </summary>
    public static TrainedModel Trained => Shared.Value;

    public static IEnumerable<EnsembleRun> Runs(int days, int members = 11, int seed = 1) =>
        SimulatedWeather
            .DailyRuns(Start, days, members, seed)
            .Select(run => run.AtStations(Stations, [6, 24, 48]) with { Source = Sources.Ifs });

    public static TrainedModel Train(int seed, NetworkSettings? network = null, int days = 100, int epochs = 4)
    {
        using var data = new TrainingSet(Sources.Ifs, 6, ["tp"], network ?? new NetworkSettings { Width = 16, Networks = 2 });
        foreach (var run in Runs(days))
            data.Add(run);
        return Trainer.Train(data, new TrainingSettings { Seed = seed, MaxEpochs = epochs }, DeviceChoice.Cpu, _ => { }, default);
    }

    public static Calibrator Open(this TrainedModel model) => new(model.Card, model.Weights, DeviceChoice.Cpu);

    public static async Task<string> PromoteInAsync(this TrainedModel model, IStore store)
    {
        var registry = new ModelRegistry(store, TimeProvider.System);
        var version = await registry.RegisterAsync(model.Card, model.Weights, default);
        await registry.PromoteAsync(version, "test", default);
        return version;
    }
}
