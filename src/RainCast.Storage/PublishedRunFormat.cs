using System.IO.Compression;
using System.Runtime.InteropServices;
using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;

namespace RainCast.Storage;

/// <summary>
/// A <see cref="PackedDocument"/> of a run's members, then six float64 parameters for each window and station, NaN where uncalibrated.
/// </summary>
public static class PublishedRunFormat
{
    public const string FileName = "values.bin";
    private const int Parameters = 6;

    public static byte[] Pack(PublishedRun published)
    {
        var (members, calibrated) = (RunFormat.Pack(published.Forecast.Run), published.Forecast.Calibrated);
        var head = published.Forecast.Head ?? default;
        return PackedDocument.Pack(
            new Header(1, published.Summary, published.Settings, published.MissingLeadHours, head, members.Length, published.Thin),
            stream =>
            {
                stream.Write(members);
                foreach (var window in calibrated)
                {
                    double[] values =
                    [
                        .. window.SelectMany(rain =>
                            rain is null
                                ? Enumerable.Repeat(double.NaN, Parameters)
                                : [rain.P, rain.Mu, rain.Sigma, rain.U, rain.SigmaU, rain.Xi]
                        ),
                    ];
                    stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
                }
            },
            CompressionLevel.NoCompression
        );
    }

    public static PublishedRun Unpack(string key, byte[] packed) =>
        PackedDocument.Unpack<Header, PublishedRun>(key, packed, (header, stream) =>
        {
            var members = new byte[header.MemberBytes];
            stream.ReadExactly(members);
            var run = RunFormat.Unpack(key, members);
            var calibrated = run.Windows.Select(_ =>
            {
                var values = new double[Parameters * run.Stations.Count];
                stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
                return values
                    .Chunk(Parameters)
                    .Select(x => double.IsNaN(x[0]) ? null : new ParametricRain(header.Head, x[0], x[1], x[2], x[3], x[4], x[5]))
                    .ToArray();
            });
            var forecast = new RunForecast(run, [.. calibrated]);
            return new PublishedRun(header.Run, forecast, header.Settings, header.MissingLeadHours) { Thin = header.Thin };
        });

    private sealed record Header(
        int FormatVersion,
        RunSummary Run,
        ProductSettings Settings,
        IReadOnlyList<int> MissingLeadHours,
        Head Head,
        int MemberBytes,
        ThinInput? Thin = null
    );
}
