using Microsoft.Extensions.DependencyInjection;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Forecasting.Jobs;
using RainCast.Forecasting.Products;
using RainCast.Forecasting.Publishing;
using RainCast.Intake.Fields;
using RainCast.Storage;

namespace RainCast.Forecasting;

/// <summary>One cycle in the calling process, by the worker's own steps, with the present champion.</summary>
public static class ForecastCycle
{
    /// <returns>The products by name, and their manifest. That is null if the store already has a fuller revision of the run.</returns>
    public static async Task<(Manifest? Manifest, Dictionary<string, byte[]> Files)> RunAsync(IServiceProvider services, RunAvailable run, CancellationToken cancel)
    {
        var job = await services.GetRequiredService<JobOpener>().DescribeAsync(run, cancel);
        List<FileFields> parts = [];
        long fields = 0;
        foreach (var location in job.Files)
        {
            parts.Add(await services.GetRequiredService<FileExtractor>().ExtractAsync(job, location, cancel));
            if ((fields += parts[^1].Fields.Count) * job.Stations.Count > Limits.StationValues) throw FileFields.TooMany(parts[^1].Origin);
        }

        var arrived = FileExtractor.Assemble(job, parts);
        var publisher = services.GetRequiredService<RunPublisher>();
        if (await publisher.PublishAsync(arrived, reissue: true, cancel) is not { } manifest)
        {
            var (product, alerts) = await publisher.ComputeAsync(arrived, revision: 0, cancel);
            return (null, ProductFiles.Of(product, alerts).ToDictionary());
        }

        Dictionary<string, byte[]> files = [];
        foreach (var file in manifest.Files) files[file.Name] = await services.GetRequiredService<ProductStore>().ReadFileAsync(manifest, file.Name, cancel);
        return (manifest, files);
    }
}
