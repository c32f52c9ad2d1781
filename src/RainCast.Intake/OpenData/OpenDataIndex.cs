using System.Text.Json;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Intake.Downloads;

namespace RainCast.Intake.OpenData;

/// <summary>The index beside each file: a line of JSON for each message.</summary>
internal static class OpenDataIndex
{
    /// <summary>
    /// The members' messages of these variables, in the file's order. An odd row costs its own message, which the product then
    /// counts as a missing member.
    /// </summary>
    public static List<ByteRange> Select(string name, string index, IReadOnlyList<string> variables)
    {
        List<Row> rows = [];
        List<int> oddLines = [];
        foreach (var (place, text) in index.Split('\n').Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            if (Parse(text) is { } row)
                rows.Add(row);
            else
                oddLines.Add(place + 1);
        }

        var ofMembers = rows.Where(row => row.Type is "pf" or "cf" or "fc").ToLookup(row => row.Variable);
        var wanted = variables.SelectMany(variable => RowsOf(variable, ofMembers));
        List<ByteRange> ranges = [.. wanted.Select(row => row.Range).Distinct().OrderBy(range => range.Offset)];
        if (oddLines.Count > rows.Count || (oddLines.Count > 0 && ranges.Count == 0))
            throw new BadInputException(
                $"{name}, line {oddLines[0]}: this is no index row with a possible _offset, "
                    + $"and a _length within the limit of {Limits.GribMessageBytes >> 20} MB for a message."
            );
        return ranges;
    }

    private static IEnumerable<Row> RowsOf(string variable, ILookup<string, Row> rows)
    {
        if (variable == EnsembleRun.Rain)
        {
            // An index made by an older ecCodes has no name for rain. The message's own codes will tell whether it is.
            var named = rows[variable].Select(row => row.Member).ToHashSet();
            return rows[variable].Concat(rows["unknown"].Where(row => !named.Contains(row.Member)));
        }

        // Older files give geopotential only as a height.
        return rows.Contains(variable) || variable[0] != 'z' ? rows[variable] : rows["gh" + variable[1..]];
    }

    /// <summary>Null if it is no row with a possible range.</summary>
    private static Row? Parse(string text)
    {
        try
        {
            var row = JsonElement.Parse(text);
            string Text(string key) => row.TryGetProperty(key, out var value) ? value.ToString() : "";
            if (!long.TryParse(Text("_offset"), out var offset) || !long.TryParse(Text("_length"), out var length))
                return null;
            if (offset is < 0 or >= 1L << 50 || length is <= 0 or > Limits.GribMessageBytes)
                return null;
            return new Row(Text("param") + Text("levelist"), Text("type"), Text("number"), new ByteRange(offset, length));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private sealed record Row(string Variable, string Type, string Member, ByteRange Range);
}
