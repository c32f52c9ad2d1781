using System.Text;
using System.Text.Json;
using RainCast.Core.Products;
using RainCast.Intake;
using RainCast.Storage;

namespace RainCast.Forecasting.Products;

internal static class ProductFiles
{
    private const int LargeBytes = 64 << 20;

    /// <summary>Made one at a time, the largest last, to keep memory low.</summary>
    public static IEnumerable<(string Name, byte[] Content)> Of(PublishedRun run)
    {
        yield return (PublishedRunFormat.FileName, PublishedRunFormat.Pack(run));
        var product = ProductBuilder.Build(run);
        yield return ("forecast.nc", ProductNetCdf.Write(product));
        yield return ("forecast.csv", WrittenText(csv => ProductCsv.WriteWindows(csv, product)));
        if (product.Stations.Any(station => station.Totals.Count > 0)) yield return ("totals.csv", WrittenText(csv => ProductCsv.WriteTotals(csv, product)));
        yield return ("forecast.json", Written(stream => JsonSerializer.Serialize(stream, product, Documents.Compact)));
    }

    private static byte[] WrittenText(Action<TextWriter> write) => Written(stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        write(writer);
    });

    // Through a file, because a buffer that doubles as it grows takes three times the product's size.
    private static byte[] Written(Action<Stream> write)
    {
        using var temporary = new TemporaryFile();
        using (var stream = File.Create(temporary.Path, 1 << 16)) write(stream);
        // The collector would keep the dead buffers of earlier files, which for thousands of stations doubles the peak.
        if (new FileInfo(temporary.Path).Length > LargeBytes) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return File.ReadAllBytes(temporary.Path);
    }
}
