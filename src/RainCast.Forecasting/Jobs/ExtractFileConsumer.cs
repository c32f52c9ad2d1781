using MassTransit;
using RainCast.Core;

namespace RainCast.Forecasting.Jobs;

internal sealed class ExtractFileConsumer(JobStore jobs, FileExtractor extractor, ForecastOptions options, TimeProvider clock)
    : IConsumer<ExtractFile>
{
    public async Task Consume(ConsumeContext<ExtractFile> context)
    {
        var (fileId, cancel) = (context.Message.FileId, context.CancellationToken);
        if (await jobs.ReadAsync(context.Message.JobId, cancel) is not { } job)
            return;
        using var trace = job.Trace("ExtractFile");
        if (
            !(await jobs.ProgressAsync(job.Id, cancel)).Extracted.TryGetValue(fileId, out var fieldCount)
            || (job.Gathers && LacksMembers(job, fieldCount))
        )
        {
            try
            {
                var fields = await extractor.ExtractAsync(job, job.Files.Single(file => RunJob.IdOfFile(file) == fileId), cancel);
                await jobs.AddPartAsync(job.Id, fileId, fields, clock.GetUtcNow().UtcDateTime + options.Deadline, cancel);
            }
            catch (BadInputException)
            {
                await jobs.MarkRefusedAsync(job.Id, fileId, cancel);
                throw;
            }
        }

        await context.Send(Queues.Finish.Address, new FinishRun(job.Id));
    }

    // More than a control and fewer than the perturbed members. Another notice of such a file may mean that it is whole now.
    private bool LacksMembers(RunJob job, int fieldCount) =>
        fieldCount > job.Request.Variables.Count && fieldCount < (options.ExpectedMembers - 1) * job.Request.Variables.Count;
}
