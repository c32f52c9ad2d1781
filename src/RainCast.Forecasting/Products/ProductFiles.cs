using System.Text.Json;
using RainCast.Contracts;
using RainCast.Core.Products;
using RainCast.Storage;

namespace RainCast.Forecasting.Products;

public static class ProductFiles
{
    public const string Json = "forecast.json";
    public const string Alerts = "alerts.json";

    /// <summary>Made one at a time, so that only one is in memory.</summary>
    internal static IEnumerable<(string Name, byte[] Content)> Of(ForecastProduct product, IReadOnlyList<ExtremeRainAlert> alerts)
    {
        yield return (Json, JsonSerializer.SerializeToUtf8Bytes(product, Documents.Compact));
        yield return ("forecast.csv", ProductCsv.Write(product));
        yield return ("forecast.nc", ProductNetCdf.Write(product));
        yield return (Alerts, Documents.Serialize(new AlertList(1, alerts)));
    }
}

public sealed record AlertList(int FormatVersion, IReadOnlyList<ExtremeRainAlert> Alerts);
