using RainCast.Core;
using RainCast.Core.Stations;

namespace RainCast.Intake.Tables;

public static class StationTable
{
    private const int LongestText = 200;

    public static IReadOnlyList<Station> Read(string path, TableOptions options)
    {
        using var table = new TableReader(new TextFile(path, path, options), Column.StationId, Column.Latitude, Column.Longitude);
        var id = Column.StationId.FindIn(table.Headers);
        var (name, altitude) = (Column.StationName.FindIn(table.Headers, taken: id), Column.Altitude.FindIn(table.Headers));
        var (latitude, longitude) = (Column.Latitude.FindIn(table.Headers), Column.Longitude.FindIn(table.Headers));
        OrderedDictionary<string, Station> stations = [];
        while (table.NextRow())
        {
            if (table.Text(id) == "" || table.Text(id).Any(char.IsControl))
                throw table.Refusal("station_id is empty or holds a control character");
            if (table.Text(id).Length > LongestText || table.Text(name).Length > LongestText)
                throw table.Refusal($"an id or name is longer than {LongestText} characters");
            var east = table.Number(longitude, -180, 360);
            var station = new Station(
                table.Text(id),
                OneLine(table.Text(name)),
                table.Number(latitude, -90, 90),
                east > 180 ? Math.Round(east - 360, 10) : east,
                altitude < 0 || double.IsNaN(table.Number(altitude)) ? null : table.Number(altitude, -500, 9000)
            );
            if (!stations.TryAdd(station.Id, station) && stations[station.Id] != station)
                throw table.Refusal($"station {station.Id} is listed twice, with different values");
            if (stations.Count > Limits.Stations)
                throw table.Refusal($"there are more stations than the limit of {Limits.Stations}");
        }

        return stations.Count > 0 ? [.. stations.Values] : throw new BadInputException($"{path}: the table lists no station.");
    }

    public static void Write(TextWriter writer, IEnumerable<Station> stations)
    {
        writer.WriteLine("station_id,name,latitude,longitude,altitude_m");
        foreach (var s in stations)
            writer.WriteLine($"{CsvText.Cell(s.Id)},{CsvText.Cell(s.Name)},{s.Latitude},{s.Longitude},{s.AltitudeM}");
    }

    // Names go into logs, XML and terminals, none of which can hold every control character.
    private static string OneLine(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").Select(c => char.IsControl(c) || char.IsWhiteSpace(c) || c >= '\uFFFE' ? ' ' : c));
}
