using System.Buffers;

namespace RainCast.Core;

/// <summary>Users' text in a CSV cell.</summary>
public static class CsvText
{
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@\t\r");

    // Some spreadsheets also split at semicolons and tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    /// <summary>Quotes where needed, and puts an apostrophe before what a spreadsheet would run as a formula.</summary>
    public static string Cell(string text)
    {
        if (text.Length > 0 && FormulaStarts.Contains(text[0]))
            text = "'" + text;
        return text.AsSpan().IndexOfAny(NeedQuotes) < 0 ? text : $"\"{text.Replace("\"", "\"\"")}\"";
    }

    /// <summary>Takes away the apostrophe that <see cref="Cell"/> adds.</summary>
    public static string Unguard(string cell) => cell is ['\'', var next, ..] && FormulaStarts.Contains(next) ? cell[1..] : cell;
}
