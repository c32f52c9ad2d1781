using System.Text.RegularExpressions;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;

namespace RainCast.Intake.Tables;

/// <summary>Reads a paired table of members' values and observations.</summary>
public static partial class PairedTableReader
{
    private const long MostValues = 200_000_000;

    /// <summary>Checks the whole file before it returns, so that a refused file adds nothing anywhere.</summary>
    public static IEnumerable<EnsembleRun> Read(string path, IReadOnlyList<Station> stations, string source, TableOptions options)
    {
        using var table = new TableReader(
            new TextFile(path, path, options),
            Column.StationId,
            Column.RunTime,
            Column.LeadHours,
            Column.WindowHours
        );
        var (id, runTime, observed) = (
            Column.StationId.FindIn(table.Headers),
            Column.RunTime.FindIn(table.Headers),
            Column.Observed.FindIn(table.Headers)
        );
        var (lead, window) = (Column.LeadHours.FindIn(table.Headers), Column.WindowHours.FindIn(table.Headers));
        var columns = MemberColumns(table);
        if (observed < 0)
            options.Warn?.Invoke($"{path} has no column observed_mm, so it adds no observations.");
        var lastColumn = Math.Max(columns.Max(column => column.Place), observed);
        var index = new StationIndex(stations);
        Dictionary<RowKey, Row> rows = [];
        var now = DateTime.UtcNow;
        while (table.NextRow())
        {
            table.RequireCell(lastColumn);
            var key = new RowKey(
                table.Time(runTime),
                table.WholeNumber(window, 1, Limits.WindowHours),
                table.WholeNumber(lead, 0, Limits.LeadHours),
                index.PlaceOf(table, id)
            );
            if (FutureRun.Is(key.RunTime, now))
                throw table.Refusal($"the run time {key.RunTime.ToIso()} is in the future");
            if (key.LeadHours < key.WindowHours)
                throw table.Refusal("lead_hours is the end of the window, so it cannot be less than window_hours");
            var mostMm = Limits.RainMm(key.WindowHours);
            var row = new Row(
                table.Line,
                observed < 0 ? float.NaN : Amount(table, observed, 0, mostMm),
                // Differences of packed totals can be a little below zero.
                [
                    .. columns.Select(column =>
                        column.Variable == EnsembleRun.Rain
                            ? Math.Max(0, Amount(table, column.Place, -0.5, mostMm))
                            : Amount(table, column.Place, -1e30, 1e30)
                    ),
                ]
            );
            if (!rows.TryAdd(key, row) && !(rows[key].ObservedMm.Equals(row.ObservedMm) && rows[key].Values.SequenceEqual(row.Values)))
                throw table.Refusal($"line {rows[key].Line} has the same station, run and lead, with other values");
            if (rows.Count * (columns.Count + 20L) > MostValues)
                throw table.Refusal($"the table holds more than the limit of {MostValues:N0} values. Import it in parts");
        }

        if (rows.Count == 0)
            throw new BadInputException($"{path}: the table has no rows.");
        return rows.GroupBy(row => (row.Key.RunTime, row.Key.WindowHours))
            .OrderBy(run => run.Key)
            .Select(run => ToRun([.. run], columns, stations, source));
    }

    private static float Amount(TableReader table, int column, double least, double most) =>
        table.Number(column) is var value && (double.IsNaN(value) || (value >= least && value <= most))
            ? (float)value
            : (float)table.Number(column, Math.Ceiling(least) + 0.0, most);

    private static List<MemberColumn> MemberColumns(TableReader table)
    {
        var columns = (
            from header in table.Headers.Index()
            let match = MemberHeader().Match(header.Item)
            where match.Success
            let variable = match.Groups[1].Value.ToLowerInvariant()
            select new MemberColumn(header.Index, variable, int.Parse(match.Groups[2].Value))
        ).ToList();
        if (!columns.Exists(column => column.Variable == EnsembleRun.Rain))
            throw table.Refusal("the header has no column of a member's rain: tp_0, tp_1 and so on");
        if (columns.Find(column => column.Member >= Limits.Members) is { } beyond)
            throw table.Refusal($"{table.Headers[beyond.Place]} is past the limit of {Limits.Members} members");
        if (columns.GroupBy(column => (column.Variable, column.Member)).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw table.Refusal($"the column {table.Headers[twice.First().Place]} is there twice");
        return columns;
    }

    private static EnsembleRun ToRun(
        List<KeyValuePair<RowKey, Row>> rows,
        List<MemberColumn> columns,
        IReadOnlyList<Station> stations,
        string source
    )
    {
        int[] used = [.. rows.Select(row => row.Key.Station).Distinct().Order()];
        int[] members = [.. columns.Select(column => column.Member).Distinct().Order()];
        var variables = columns.Select(column => column.Variable).Prepend(EnsembleRun.Rain).Distinct().ToList();
        var places = columns.ConvertAll(column =>
            (Variable: variables.IndexOf(column.Variable), Member: Array.BinarySearch(members, column.Member))
        );
        var windows = rows.GroupBy(row => row.Key.LeadHours)
            .OrderBy(lead => lead.Key)
            .Select(lead =>
            {
                var window = new EnsembleWindow(lead.Key, members, variables.Count, used.Length);
                foreach (var (key, row) in lead)
                {
                    var station = Array.BinarySearch(used, key.Station);
                    window.ObservedMm[station] = row.ObservedMm;
                    for (var i = 0; i < places.Count; i++)
                        window.At(places[i].Variable, station)[places[i].Member] = row.Values[i];
                }

                return window;
            });
        return new EnsembleRun(
            source,
            rows[0].Key.RunTime,
            rows[0].Key.WindowHours,
            Array.ConvertAll(used, i => stations[i]),
            variables,
            [.. windows]
        );
    }

    [GeneratedRegex(@"^([A-Za-z0-9]+(?=[ _.-])|[Tt][Pp])[ _.-]?([0-9]{1,6})$")]
    private static partial Regex MemberHeader();

    private readonly record struct RowKey(DateTime RunTime, int WindowHours, int LeadHours, int Station);

    private sealed record Row(int Line, float ObservedMm, float[] Values);

    private sealed record MemberColumn(int Place, string Variable, int Member);
}
