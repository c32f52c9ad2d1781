using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Intake.Tables;

public static class PairedTableWriter
{
    /// <summary>Writes runs that share their variables, with an empty cell for each missing value.</summary>
    public static void Write(TextWriter writer, IReadOnlyList<EnsembleRun> runs)
    {
        int[] members = [.. runs.SelectMany(run => run.Windows).SelectMany(window => window.Members).Distinct().Order()];
        writer.Write("station_id,run_time,lead_hours,window_hours,observed_mm,");
        writer.WriteLine(string.Join(',', runs[0].Variables.SelectMany(variable => members.Select(member => $"{variable}_{member}"))));
        foreach (var run in runs)
        {
            foreach (var window in run.Windows)
            {
                var places = Array.ConvertAll(members, member => Array.BinarySearch(window.Members, member));
                for (var station = 0; station < run.Stations.Count; station++)
                {
                    writer.Write($"{CsvText.Cell(run.Stations[station].Id)},{run.RunTime.ToIso()},{window.LeadHours},{run.WindowHours}");
                    WriteCell(writer, window.ObservedMm[station]);
                    for (var variable = 0; variable < run.Variables.Count; variable++)
                    {
                        foreach (var place in places)
                            WriteCell(writer, place < 0 ? float.NaN : window.At(variable, station)[place]);
                    }

                    writer.WriteLine();
                }
            }
        }
    }

    private static void WriteCell(TextWriter writer, float value)
    {
        writer.Write(',');
        if (!float.IsNaN(value))
            writer.Write(value);
    }
}
