using System.Text.Json;
using RainCast.Core;
using RainCast.Intake.Downloads;

namespace RainCast.Intake.OpenData;

/// <summary>The index beside each file: a line of JSON for each message.</summary>
internal static class OpenDataIndex
{
    /// <summary>The members' messages of these variables, in the file's order.</summary>
    public static List<ByteRange> Select(string name, string index, IReadOnlyList<string> variables)
    {
        var rows = index
            .Split('\n')
            .Index()
            .Where(line => !string.IsNullOrWhiteSpace(line.Item))
            .Select(line => Parse(name, line.Index + 1, line.Item))
            .Where(row => row.Type is "pf" or "cf" or "fc")
            .ToLookup(row => row.Variable, row => row.Range);
        // Older files give geopotential only as a height.
        return
        [
            .. variables
                .SelectMany(variable => rows.Contains(variable) || variable[0] != 'z' ? rows[variable] : rows["gh" + variable[1..]])
                .Distinct()
                .OrderBy(range => range.Offset),
        ];
    }

    private static (string Variable, string Type, ByteRange Range) Parse(string name, int line, string text)
    {
        try
        {
            var row = JsonElement.Parse(text);
            string Text(string key) => row.TryGetProperty(key, out var value) ? value.ToString() : "";
            var range = new ByteRange(row.GetProperty("_offset").GetInt64(), row.GetProperty("_length").GetInt64());
            return range is { Offset: >= 0 and < 1L << 50, Length: > 0 and <= Limits.GribMessageBytes }
                ? (Text("param") + Text("levelist"), Text("type"), range)
                : throw new BadInputException(
                    $"{name}, line {line}: the range is impossible, or above the limit of {Limits.GribMessageBytes >> 20} MB for a message."
                );
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new BadInputException($"{name}, line {line}: this is no index row with _offset and _length.", error);
        }
    }
}
