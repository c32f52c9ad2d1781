using RainCast.Core;
using RainCast.Core.Observations;

namespace RainCast.Intake.Tables;

public static class ObservationTable
{
    private const int MostRows = 10_000_000;

    /// <summary>
    /// Rows with no value are left out. A value that cannot be rain is no fault of the file: it is kept, and set aside later.
    /// </summary>
    /// <param name="name">The name to use in messages.</param>
    public static List<GaugeReading> Read(string path, string name, TableOptions options)
    {
        using var table = new TableReader(
            new TextFile(path, name, options),
            Column.StationId,
            Column.EndTime,
            Column.WindowHours,
            Column.Observed
        );
        var (id, end, hours, observed) = (
            Column.StationId.FindIn(table.Headers),
            Column.EndTime.FindIn(table.Headers),
            Column.WindowHours.FindIn(table.Headers),
            Column.Observed.FindIn(table.Headers)
        );
        Dictionary<(string, DateTime, int), (GaugeReading Reading, int Line)> rows = [];
        HashSet<string> ids = [];
        while (table.NextRow())
        {
            table.RequireCell(observed);
            if (table.Text(id).Length is 0 or > 200)
                throw table.Refusal("station_id is empty, or longer than 200 characters");
            // One string for each station, not for each row.
            if (!ids.TryGetValue(table.Text(id), out var stationId))
                ids.Add(stationId = table.Text(id));
            var reading = new GaugeReading(
                stationId,
                table.Time(end),
                table.WholeNumber(hours, 1, Limits.WindowHours),
                (float)Math.Clamp(table.Number(observed), -1e30, 1e30)
            );
            if (float.IsNaN(reading.Mm))
                continue;
            if (!rows.TryAdd(reading.Key, (reading, table.Line)) && rows[reading.Key].Reading != reading)
                throw table.Refusal(
                    $"line {rows[reading.Key].Line} has the same station and window, with another value. Import a correction as a file of its own"
                );
            if (rows.Count > MostRows)
                throw table.Refusal($"the table has more rows than the limit of {MostRows:N0}. Import it in parts");
        }

        return ids.Count > 0 ? [.. rows.Values.Select(row => row.Reading)] : throw new BadInputException($"{name}: the table has no rows.");
    }
}
