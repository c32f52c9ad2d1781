using RainCast.Core.Ensembles;
using RainCast.Simulation;
using RainCast.Storage;

namespace RainCast.Tests.Support;

/// <summary>Fills a store's archive day by day with simulated weather, labelled as the IFS's.</summary>
internal sealed class SimulatedArchive(IStore store, int stations = 60)
{
    /// <summary>Small and quick, so that many nights fit into CI.</summary>
    public static readonly string[] QuickTraining =
    [
        "--set",
        "Network:Networks=2",
        "--set",
        "Network:Width=16",
        "--set",
        "Training:MaxEpochs=5",
        "--set",
        "Training:EpochCases=12000",
    ];

    private int day;

    public async Task AddDaysAsync(int days, EnsembleFaults? faults = null, Action<float[]>? corrupt = null)
    {
        foreach (var simulated in SimulatedWeather.DailyRuns(SmallModel.Start, day + days, 11, seed: 4, faults).Skip(day))
        {
            var run = simulated.AtStations(SimulatedWeather.Stations(stations, seed: 3), [6, 24, 48]) with { Source = Sources.Ifs };
            foreach (var window in run.Windows)
                corrupt?.Invoke(window.ObservedMm);
            await new RunArchive(store).AddAsync(run, default);
        }

        day += days;
    }
}
