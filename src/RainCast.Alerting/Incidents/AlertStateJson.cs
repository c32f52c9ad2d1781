using System.Text.Json;
using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Warnings;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Risks;

namespace RainCast.Alerting.Incidents;

/// <summary>
/// The alert state as JSON. Subscriptions share stations and risks by the thousand, so each is written out once. Where it comes
/// again stands its number among those of its kind, from 0.
/// </summary>
internal static class AlertStateJson
{
    private static readonly Lock Gate = new();
    private static readonly List<Action> Resets = [];

    // Each layer knows the converters of the parts inside it.
    private static readonly JsonSerializerOptions Options = Documents
        .Compact.Sharing<Station>()
        .Sharing<Risk>()
        .Sharing<Risk[]>()
        .Sharing<StationAtRisk>()
        .Sharing<RunSummary>()
        .Sharing<ExtremeRainAlert>();

    public static byte[] Serialize(AlertState state)
    {
        var refreshed = state.Live.Warnings.Values.Concat(state.Study.Warnings.Values).SelectMany(one => one.Refreshed);
        return Alone(() => JsonSerializer.SerializeToUtf8Bytes(state with { Refreshed = [.. refreshed] }, Options));
    }

    public static AlertState Parse(byte[] json)
    {
        var state = Alone(() => Documents.Parse<AlertState>(AlertState.Key, json, AlertState.Format, Options));
        var refreshed = state.Refreshed.ToLookup(alert => alert.Id);
        WarningState Restored(WarningState stored) => stored with { Refreshed = [.. stored.Open.SelectMany(told => refreshed[told.Id])] };
        Ledger WithRefreshed(Ledger ledger) =>
            ledger with { Warnings = ledger.Warnings.ToDictionary(entry => entry.Key, entry => Restored(entry.Value)) };
        return state with { Live = WithRefreshed(state.Live), Study = WithRefreshed(state.Study), Refreshed = [] };
    }

    private static JsonSerializerOptions Sharing<T>(this JsonSerializerOptions inner)
        where T : class
    {
        var converter = new SharedConverter<T>(inner);
        Resets.Add(converter.Reset);
        return new JsonSerializerOptions(inner) { Converters = { converter } };
    }

    // The converters count through one document at a time.
    private static T Alone<T>(Func<T> work)
    {
        lock (Gate)
        {
            try
            {
                return work();
            }
            finally
            {
                Resets.ForEach(reset => reset());
            }
        }
    }

    private sealed class SharedConverter<T>(JsonSerializerOptions inner) : JsonConverter<T>
        where T : class
    {
        private Dictionary<T, int> numbers = new(ReferenceEqualityComparer.Instance);
        private List<T> items = [];

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.Number)
                return items.ElementAtOrDefault(reader.GetInt32()) ?? throw new JsonException("A number stands for nothing.");
            items.Add(JsonSerializer.Deserialize<T>(ref reader, inner) ?? throw new JsonException("A value is null."));
            return items[^1];
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            if (numbers.TryAdd(value, numbers.Count))
                JsonSerializer.Serialize(writer, value, inner);
            else
                writer.WriteNumberValue(numbers[value]);
        }

        public void Reset()
        {
            numbers = new(ReferenceEqualityComparer.Instance);
            items = [];
        }
    }
}
