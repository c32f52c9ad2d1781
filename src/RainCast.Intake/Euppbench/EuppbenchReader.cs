using System.Runtime.InteropServices;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;
using RainCast.Intake.Zarr;

namespace RainCast.Intake.Euppbench;

/// <summary>
/// Reads EUPPBench's station data (Demaeyer et al. 2023) as runs. Its chunks hold one station for all times, and a run is
/// one time at all stations, so the values are turned round through a temporary file.
/// </summary>
public sealed class EuppbenchReader : IDisposable
{
    private const int WindowHours = 6;
    private const int ValuesAtOnce = 16 << 20;

    private readonly FileStream spool = new(
        Path.GetTempFileName(),
        FileMode.Open,
        FileAccess.ReadWrite,
        FileShare.None,
        0,
        FileOptions.DeleteOnClose
    );
    private readonly IReadOnlyList<int> leadHours;
    private readonly IReadOnlyList<EuppbenchPredictor> predictors;
    private readonly List<Station> stations = [];
    private readonly int[] members;

    /// <summary>Reads and checks everything, so that a fault adds nothing to the archive.</summary>
    public EuppbenchReader(
        string path,
        bool reforecasts,
        IReadOnlyList<int> leadHours,
        IReadOnlyList<EuppbenchPredictor> predictors,
        Action<string> report,
        CancellationToken cancel
    )
    {
        (this.leadHours, this.predictors) = (leadHours, predictors);
        try
        {
            using var files = new ZarrFiles(path);
            var kind = reforecasts ? "reforecasts" : "forecasts";
            EuppbenchStore Open(string name) =>
                new(
                    new ZarrStore(
                        files,
                        files.Stores.GetValueOrDefault(name) ?? throw new BadInputException($"{path}: has no store {name}.zarr.")
                    ),
                    reforecasts
                );
            var countries = Countries(files, reforecasts);
            var first = Open($"{RainStore(reforecasts)}{countries.FirstOrDefault() ?? "COUNTRY"}");
            (RunTimes, members) = ([.. first.RunTimes.Distinct().Order()], first.Members());
            if (members.Length > Limits.Members || !members.SequenceEqual(members.Distinct().Order()))
                throw new BadInputException($"{path}: the members' numbers do not rise, or are too many.");
            foreach (var country in countries)
            {
                report($"Reading the {kind} of {country}");
                var stores = predictors
                    .Select(predictor => predictor.Store)
                    .Distinct()
                    .ToDictionary(group => group, group => Open($"stations_ensemble_{kind}_{group}_{country}"));
                var observations = Open($"stations_{kind}_observations_{EuppbenchPredictor.Postprocessed}_{country}");
                foreach (var station in stores[EuppbenchPredictor.Postprocessed].Stations())
                {
                    cancel.ThrowIfCancellationRequested();
                    if (stations.Exists(known => known.Id == station.Id))
                        throw new BadInputException($"{path}: station {station.Id} of {country} is there twice.");
                    stations.Add(station);
                    foreach (var predictor in predictors)
                        Spool(path, stores[predictor.Store], predictor, station, members.Length);
                    Spool(path, observations, predictors[0], station, 1);
                }
            }
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    public IReadOnlyList<DateTime> RunTimes { get; }

    public IReadOnlyList<Station> Stations => stations;

    public static bool Holds(string path, bool reforecasts)
    {
        using var files = new ZarrFiles(path);
        return Countries(files, reforecasts).Count > 0;
    }

    public IEnumerable<EnsembleRun> Runs(string source)
    {
        var perLead = predictors.Count * members.Length + 1;
        var variables = predictors.Select(predictor => predictor.Name).ToList();
        var blocks = Enumerable
            .Range(0, RunTimes.Count)
            .Chunk(Math.Max(1, ValuesAtOnce / Math.Max(1, stations.Count * leadHours.Count * perLead)));
        foreach (var block in blocks)
        {
            var windows = block
                .SelectMany(_ => leadHours.Select(lead => new EnsembleWindow(lead, members, predictors.Count, stations.Count)))
                .ToArray();
            long start = 0;
            for (var station = 0; station < stations.Count; station++)
            {
                for (var variable = 0; variable <= predictors.Count; variable++)
                {
                    var width = variable < predictors.Count ? members.Length : 1;
                    var values = new float[windows.Length * width];
                    spool.Position = sizeof(float) * (start + (long)block[0] * leadHours.Count * width);
                    spool.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
                    foreach (var (i, window) in windows.Index())
                        values
                            .AsSpan(i * width, width)
                            .CopyTo(variable < predictors.Count ? window.At(variable, station) : window.ObservedMm.AsSpan(station));
                    start += (long)RunTimes.Count * leadHours.Count * width;
                }
            }

            foreach (var (run, ofRun) in block.Zip(windows.Chunk(leadHours.Count)))
                yield return new EnsembleRun(source, RunTimes[run], WindowHours, stations, variables, ofRun);
        }
    }

    public void Dispose() => spool.Dispose();

    private static string RainStore(bool reforecasts) =>
        $"stations_ensemble_{(reforecasts ? "re" : "")}forecasts_{EuppbenchPredictor.Postprocessed}_";

    private static List<string> Countries(ZarrFiles files, bool reforecasts) =>
        [
            .. files
                .Stores.Keys.Where(name => name.StartsWith(RainStore(reforecasts), StringComparison.Ordinal))
                .Select(name => name[RainStore(reforecasts).Length..])
                .Order(StringComparer.Ordinal),
        ];

    private void Spool(string path, EuppbenchStore store, EuppbenchPredictor predictor, Station station, int width)
    {
        var read = store.Read(predictor.Array, station.Id, leadHours, width);
        var places = store.RunTimes.Index().DistinctBy(run => run.Item).ToDictionary(run => run.Item, run => run.Index);
        var perRun = leadHours.Count * width;
        var values = new float[RunTimes.Count * perRun];
        Array.Fill(values, float.NaN);
        foreach (var (run, time) in RunTimes.Index())
        {
            if (read is null || !places.TryGetValue(time, out var place))
                continue;
            for (var i = 0; i < perRun; i++)
                values[run * perRun + i] = (float)(read[place * perRun + i] * predictor.Factor);
        }

        var mostMm = Limits.RainMm(WindowHours);
        foreach (ref var value in values.AsSpan())
        {
            if (float.IsInfinity(value))
                value = float.NaN;
            if (predictor.Name != EnsembleRun.Rain)
                continue;
            if (value > mostMm)
                throw new BadInputException(
                    $"{path}: tp6 is {value / 1000} at station {station.Id}, which in metres is physically impossible."
                );
            // A little below zero comes from packing. Further below is a marker for missing.
            if (value < 0)
                value = value > -0.5 ? 0 : float.NaN;
        }

        spool.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }
}
