using RainCast.Core.Products;

namespace RainCast.Forecasting.Products;

/// <summary>Writes a product in one format, a batch of stations at a time.</summary>
internal interface IProductWriter : IDisposable
{
    string FileName { get; }

    void Add(IReadOnlyList<StationForecast> stations);

    /// <summary>The whole file, which can be read until the writer is disposed of.</summary>
    Stream Finish();
}
