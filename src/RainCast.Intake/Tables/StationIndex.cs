using RainCast.Core.Stations;

namespace RainCast.Intake.Tables;

/// <summary>Finds a row's station in the list of stations.</summary>
internal sealed class StationIndex(IReadOnlyList<Station> stations)
{
    private readonly Dictionary<string, int> places = stations.Index().ToDictionary(station => station.Item.Id, station => station.Index);

    public int PlaceOf(TableReader table, int column)
    {
        var id = table.Text(column);
        if (places.TryGetValue(id, out var place))
            return place;
        var padded = stations.FirstOrDefault(station => station.Id.TrimStart('0') == id.TrimStart('0'));
        throw table.Refusal(
            $"station '{id[..Math.Min(id.Length, 40)]}' is not in the list of stations"
                + (padded is null ? "" : $". Ids are text, and the list has '{padded.Id}': did a spreadsheet drop the zeros?")
        );
    }
}
