using System.Text.Json;
using System.Text.Json.Serialization;

namespace RainCast.Alerting.Subscriptions;

/// <summary>Takes 24.0 for 24, as Python and R write it.</summary>
internal sealed class WholeNumberConverter : JsonConverter<int>
{
    public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out var number) && number == (int)number
            ? (int)number
            : throw new JsonException("A whole number is needed.");

    public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
}
