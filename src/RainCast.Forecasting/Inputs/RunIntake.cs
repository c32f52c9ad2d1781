using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Forecasting.Jobs;
using RainCast.Intake.Downloads;
using RainCast.Intake.OpenData;

namespace RainCast.Forecasting.Inputs;

/// <summary>Puts announcements and notices into jobs, and spreads their files over the replicas.</summary>
internal sealed partial class RunIntake(
    JobOpener opener,
    JobStore jobs,
    FileExtractor extractor,
    FileFetcher fetcher,
    JobDispatcher dispatcher,
    ForecastOptions options,
    OpenDataOptions openData,
    TimeProvider clock,
    ILogger<RunIntake> log
)
{
    public async Task TakeAsync(string text, CancellationToken cancel)
    {
        var message = MessageJson.Parse(text);
        if (NoticeParser.Parse(message, options.Plan()) is not { } notices)
        {
            var job = await opener.DescribeAsync(RunAvailableParser.Parse(message), cancel);
            await jobs.UpdateAsync(job.Id, _ => job, cancel);
            foreach (var file in job.Files)
                await dispatcher.SendAsync(new ExtractFile(job.Id, RunJob.IdOfFile(file)), cancel);
            return;
        }

        List<BadInputException> refusals = [];
        foreach (var location in notices)
        {
            try
            {
                await NoticeAsync(location, cancel);
            }
            catch (BadInputException refusal)
            {
                // The rest of the batch is still good.
                refusals.Add(refusal);
            }
        }

        if (refusals.Count > 0)
            throw new BadInputException(string.Join(' ', refusals.Take(10).Select(refusal => refusal.Message)));
    }

    /// <summary>Adds one file to the job that gathers its run.</summary>
    public async Task NoticeAsync(string location, CancellationToken cancel)
    {
        if (OtherProducts.Includes(location, options.VariableList()))
            return;
        if (OpenDataFile.Parse(location) is not { } file)
        {
            if (Path.GetExtension(location.Split('?')[0]) is not (".index" or ".idx"))
                await NoticeByContentAsync(location, cancel);
            return;
        }

        if (!file.HoldsMembers || file.Resolution != openData.Resolution || file.StepHours == 0 || !options.Plan().Uses(file.StepHours))
            return;
        // A notice of the index stands for its file too, and may be the later of the two.
        location = location.Replace($"{file.Name}.index", $"{file.Name}.grib2");
        fetcher.CheckAllowed(location);
        var job = await JoinAsync(location, file.Source, file.RunTime, cancel);
        await dispatcher.SendAsync(new ExtractFile(job.Id, RunJob.IdOfFile(location)), cancel);
    }

    // Where the name does not say which run a file is of, the file must be read to find out.
    private async Task NoticeByContentAsync(string location, CancellationToken cancel)
    {
        var probe = await opener.DescribeAsync(new RunAvailable { Files = [location] }, cancel);
        var file = await extractor.ReadAsync(probe, location, cancel);
        if (file.HoldsNothingWanted)
            LogIgnored(file.Lacks(probe.Request.Variables, null).Message);
        foreach (var fields in file.Fields.GroupBy(field => (field.Source, field.RunTime)))
        {
            var job = await JoinAsync(location, fields.Key.Source, fields.Key.RunTime, cancel);
            var isAlike =
                job.Stations.SequenceEqual(probe.Stations)
                && job.Request.Variables.SequenceEqual(probe.Request.Variables)
                && (job.Request.Plan, job.Interpolation) == (probe.Request.Plan, probe.Interpolation);
            var fileId = RunJob.IdOfFile(location);
            if (!isAlike)
            {
                await dispatcher.SendAsync(new ExtractFile(job.Id, fileId), cancel);
                continue;
            }

            var deadline = clock.GetUtcNow().UtcDateTime + options.Deadline;
            await jobs.AddPartAsync(job.Id, fileId, file with { Fields = [.. fields] }, deadline, cancel);
            await dispatcher.SendAsync(new FinishRun(job.Id), cancel);
        }
    }

    private async Task<RunJob> JoinAsync(string location, string source, DateTime runTime, CancellationToken cancel)
    {
        var fresh = await opener.GatheringAsync(location, source, runTime, cancel);
        // Its files must not be mixed with those of the real run.
        if (await jobs.ReadAsync(fresh.Id, cancel) is { IsFromTheFuture: true })
            await jobs.DeleteAsync(fresh.Id, cancel);
        var joined = fresh;
        await jobs.UpdateAsync(
            fresh.Id,
            open =>
            {
                joined = WithFile(open ?? fresh, location);
                return joined;
            },
            cancel
        );
        return joined;
    }

    private static RunJob WithFile(RunJob job, string location)
    {
        var id = RunJob.IdOfFile(location);
        var others = job.Files.Where(known => RunJob.IdOfFile(known) != id).ToList();
        if (others.Count >= Limits.FilesPerRun)
            throw new BadInputException($"{Downloader.Redact(location)}: its run already has the limit of {Limits.FilesPerRun} files.");
        return job with { Files = [.. others.Append(location).Order(StringComparer.Ordinal)] };
    }

    [LoggerMessage(LogLevel.Information, "A notice was passed over. {Cause}")]
    private partial void LogIgnored(string cause);
}
