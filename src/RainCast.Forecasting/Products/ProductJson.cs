using System.Text.Json;
using RainCast.Core.Products;
using RainCast.Intake;
using RainCast.Storage;

namespace RainCast.Forecasting.Products;

internal sealed class ProductJson : IProductWriter
{
    private const string Stations = "stations";

    private readonly FileStream file = TemporaryFile.Nameless();
    private readonly Utf8JsonWriter json;

    public ProductJson(ForecastProduct heading)
    {
        json = new Utf8JsonWriter(file, new JsonWriterOptions { Encoder = Documents.Compact.Encoder });
        json.WriteStartObject();
        foreach (var property in JsonSerializer.SerializeToElement(heading, Documents.Compact).EnumerateObject())
        {
            if (property.Name != Stations)
                property.WriteTo(json);
        }

        json.WriteStartArray(Stations);
    }

    public string FileName => "forecast.json";

    public void Add(IReadOnlyList<StationForecast> stations)
    {
        foreach (var station in stations)
            JsonSerializer.Serialize(json, station, Documents.Compact);
    }

    public Stream Finish()
    {
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return file;
    }

    public void Dispose()
    {
        json.Dispose();
        file.Dispose();
    }
}
