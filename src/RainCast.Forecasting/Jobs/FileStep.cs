using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Work;
using RainCast.Intake.OpenData;

namespace RainCast.Forecasting.Jobs;

/// <summary>Extracts one file of a job. A file that fails waits in the job, and the sweeper asks for it again.</summary>
internal sealed partial class FileStep(
    JobStore jobs,
    FileExtractor extractor,
    JobDispatcher dispatcher,
    ForecastOptions options,
    TimeProvider clock,
    ILogger<FileStep> log
)
{
    /// <summary>A mirror may have had only half of an index. Each try is a download, so they end after some 25 minutes.</summary>
    private const int RereadsOfShortFile = 8;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <param name="limit">Ends this try. It includes <paramref name="cancel"/>, which stops the worker.</param>
    public async Task ExtractAsync(ExtractFile message, CancellationToken limit, CancellationToken cancel)
    {
        var fileId = message.FileId;
        if (await jobs.ReadAsync(message.JobId, cancel) is not { } job)
            return;
        using var trace = job.Trace("ExtractFile");
        var progress = await jobs.ProgressAsync(job.Id, cancel);
        var wait = progress.Waiting.GetValueOrDefault(fileId);
        var isExtracted = progress.Extracted.TryGetValue(fileId, out var fieldCount);
        var isWanted = !isExtracted || wait is not null || await LacksMembersAsync(job, fileId, fieldCount, cancel);
        if (isWanted && job.Files.FirstOrDefault(file => RunJob.IdOfFile(file) == fileId) is { } location)
        {
            try
            {
                await ReadAsync(job, location, wait, limit, cancel);
            }
            catch (BadInputException)
            {
                await jobs.MarkRefusedAsync(job.Id, fileId, cancel);
                throw;
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                await PostponeAsync(job, fileId, wait, error, cancel);
                return;
            }
        }

        await dispatcher.SendAsync(new FinishRun(job.Id), cancel);
    }

    private async Task ReadAsync(RunJob job, string location, FileWait? wait, CancellationToken limit, CancellationToken cancel)
    {
        var fileId = RunJob.IdOfFile(location);
        var file = await extractor.ExtractAsync(job, location, limit);
        await jobs.AddPartAsync(job.Id, fileId, file, Now + options.Deadline, cancel);
        var members = file.Fields.DistinctBy(field => field.Member).Count();
        var isShort = members > 1 && members < Math.Min(options.MinimumMembers, options.ExpectedMembers - 1);
        if (isShort && job.Gathers && OpenDataFile.Parse(location) is not null && (wait?.Failures ?? 0) < RereadsOfShortFile)
            await PostponeAsync(job, fileId, wait, new IOException($"{file.Origin}: it has only {members} members."), cancel);
        else if (wait is not null)
            await jobs.SetWaitAsync(job.Id, fileId, null, cancel);
    }

    private async Task PostponeAsync(RunJob job, string fileId, FileWait? last, Exception error, CancellationToken cancel)
    {
        if (Now - job.Opened > Backoff.GivenUpAfter)
        {
            await jobs.MarkRefusedAsync(job.Id, fileId, cancel);
            throw new BadInputException($"{Backoff.CauseOf(error)} Its run is too old to ask again.", error);
        }

        LogPostponed(job.Id, Backoff.CauseOf(error));
        var failures = (last?.Failures ?? 0) + 1;
        var wait = new FileWait(failures, Now + Backoff.After(failures, error, options));
        await jobs.SetWaitAsync(job.Id, fileId, wait, cancel);
    }

    // More than a control and fewer than the perturbed members. Another notice of such a file may mean that it is whole now.
    private async Task<bool> LacksMembersAsync(RunJob job, string fileId, int fieldCount, CancellationToken cancel)
    {
        var perturbed = options.ExpectedMembers - 1;
        var variables = job.Request.Variables.Count;
        if (!job.Gathers || fieldCount <= variables || fieldCount >= perturbed * variables)
            return false;
        // Only the rain counts: a predictor that the file lacks will not come by asking again.
        var part = await jobs.ReadPartAsync(job, fileId, fieldCount, cancel);
        return part?.Fields.Count(field => field.Variable == EnsembleRun.Rain) < perturbed;
    }

    [LoggerMessage(LogLevel.Warning, "A file of job {JobId} failed, and will be asked for again: {Cause}")]
    private partial void LogPostponed(string jobId, string cause);
}
