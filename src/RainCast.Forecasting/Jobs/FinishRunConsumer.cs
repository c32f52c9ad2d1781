using MassTransit;
using RainCast.Core;
using RainCast.Forecasting.Publishing;
using RainCast.Intake.Fields;

namespace RainCast.Forecasting.Jobs;

internal sealed class FinishRunConsumer(JobStore jobs, RunPublisher publisher, TimeProvider clock) : IConsumer<FinishRun>
{
    public async Task Consume(ConsumeContext<FinishRun> context)
    {
        var cancel = context.CancellationToken;
        if (await jobs.ReadAsync(context.Message.JobId, cancel) is not { } job) return;
        var extracted = (await jobs.ProgressAsync(job.Id, cancel)).Extracted;
        if (extracted.Count == 0 || (extracted.Count < job.Files.Count && clock.GetUtcNow() < job.Deadline)) return;

        try
        {
            if (await ReadPartsAsync(job, extracted, cancel) is not { } files) return;
            await publisher.PublishAsync(FileExtractor.Assemble(job, files), reissue: false, cancel);
        }
        catch (BadInputException)
        {
            await jobs.DeleteAsync(job.Id, cancel);
            throw;
        }

        await jobs.DeleteAsync(job.Id, cancel);
    }

    private async Task<List<FileFields>?> ReadPartsAsync(RunJob job, IReadOnlySet<string> fileIds, CancellationToken cancel)
    {
        List<FileFields> files = [];
        long fields = 0;
        foreach (var fileId in fileIds.Order(StringComparer.Ordinal))
        {
            if (await jobs.ReadPartAsync(job, fileId, cancel) is not { } file) return null;
            if ((fields += file.Fields.Count) * job.Stations.Count > Limits.StationValues) throw FileFields.TooMany(file.Origin);
            files.Add(file);
        }

        return files;
    }
}
