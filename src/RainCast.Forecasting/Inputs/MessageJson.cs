using System.Text.Json;
using RainCast.Core;

namespace RainCast.Forecasting.Inputs;

/// <summary>Reads JSON from other publishers, whatever their naming style.</summary>
public static class MessageJson
{
    private const int LongestMessage = 4 << 20;

    /// <summary>The message itself, out of MassTransit's envelope if it is in one.</summary>
    public static JsonElement Parse(string text)
    {
        if (text.Length > LongestMessage)
            throw new BadInputException($"The message is larger than the limit of {LongestMessage >> 20} MB.");
        try
        {
            var root = JsonElement.Parse(text.TrimStart('\uFEFF'));
            var message = root.Field("messageType") is not null && root.Field("message") is { } inner ? inner : root;
            return message.Field("formatVersion") is { } version && version.ToString() != "1"
                ? throw new BadInputException("The message's formatVersion is not 1, the only one that this release reads.")
                : message;
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"The message is not JSON: it goes wrong at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}."
            );
        }
    }

    /// <summary>Takes <c>runTime</c>, <c>RunTime</c> and <c>run_time</c> alike. Null if absent or null.</summary>
    public static JsonElement? Field(this JsonElement element, string name) =>
        element.ValueKind != JsonValueKind.Object
            ? null
            : element
                .EnumerateObject()
                .Where(property =>
                    property.Name.Replace("_", "").Equals(name, StringComparison.OrdinalIgnoreCase)
                    && property.Value.ValueKind != JsonValueKind.Null
                )
                .Select(property => (JsonElement?)property.Value)
                .FirstOrDefault();

    public static string? Text(this JsonElement element, string name) =>
        element.Field(name) is { ValueKind: JsonValueKind.String or JsonValueKind.Number } value ? value.ToString() : null;
}
