using RainCast.Core;
using RainCast.Core.Products;
using RainCast.Core.Totals;

namespace RainCast.Forecasting.Products;

/// <summary>A run's product in every format, in temporary files. For thousands of stations it would not fit in memory.</summary>
internal sealed class ProductFiles : IDisposable
{
    /// <summary>How many of the stations' windows are held at once.</summary>
    internal const int BatchWindows = 2048;

    private readonly List<IProductWriter> writers = [];

    public ProductFiles(PublishedRun published, CancellationToken cancel)
    {
        var (run, heading) = (published.Forecast.Run, ProductBuilder.Heading(published));
        var batchStations = Math.Max(Environment.ProcessorCount, BatchWindows / run.Windows.Count);
        var options = new ParallelOptions { CancellationToken = cancel };
        try
        {
            writers.Add(new ProductNetCdf(heading, published.Forecast, batchStations));
            writers.Add(new WindowsCsv(heading));
            if (TotalsBuilder.HoursIn(published.Forecast).Length > 0)
                writers.Add(new TotalsCsv(heading));
            writers.Add(new ProductJson(heading));
            foreach (var places in Enumerable.Range(0, run.Stations.Count).Chunk(batchStations))
            {
                var stations = new StationForecast[places.Length];
                ParallelLoop.Run(places, options, (place, _) =>
                    stations[place - places[0]] = ProductBuilder.Station(published.Forecast, place, published.Settings)
                );
                ParallelLoop.Run(writers, options, (writer, _) => writer.Add(stations));
            }

            Contents = [.. writers.Select(writer => (writer.FileName, writer.Finish()))];
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<(string Name, Stream Content)> Contents { get; }

    public void Dispose() => writers.ForEach(writer => writer.Dispose());
}
