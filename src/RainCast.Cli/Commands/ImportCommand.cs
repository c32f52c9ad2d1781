using System.CommandLine;
using RainCast.Core.Ensembles;
using RainCast.Intake.Tables;
using RainCast.Storage;

namespace RainCast.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create() => new("import", "Fills the archive.") { Table() };

    private static Command Table() => new Command("table", "Imports a paired table of members' values and observations.")
    {
        new Argument<string>("FILE"), Flags.Stations, Flags.Store, Flags.Encoding,
        Flags.Text("--source", "NAME", $"The forecasting system that the table is of [default: {Sources.Ifs}]"),
    }.Does(async call =>
    {
        var stations = call.StationFile();
        var runs = PairedTableReader.Read(call.Required<string>("FILE"), stations, Sources.Checked(call.Value<string>("--source") ?? Sources.Ifs), call.Tables);
        await new StationCatalog(call.Store).AddAsync(stations, call.Cancel);
        var (count, observed) = (0, 0L);
        await Parallel.ForEachAsync(runs, new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = call.Cancel }, async (run, cancel) =>
        {
            await call.Archive.AddAsync(run, cancel);
            Interlocked.Increment(ref count);
            Interlocked.Add(ref observed, run.Windows.Sum(window => window.ObservedMm.Count(mm => !float.IsNaN(mm))));
        });
        call.Output.WriteLine($"Imported {count} runs with {observed} observed cases into {call.Store.Location}.");
    });
}
