using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Publishing;
using RainCast.Intake.Downloads;
using RainCast.Intake.Fields;
using RainCast.Intake.OpenData;

namespace RainCast.Forecasting.Jobs;

/// <summary>Turns an announcement into a job, with the stations and settings of this moment.</summary>
internal sealed class JobOpener(StationSource stations, ChampionModel champion, ForecastOptions options, TimeProvider clock)
{
    /// <summary>Each announcement gets its own job, since the same path can hold new content. Repeats meet at the manifest.</summary>
    public async Task<RunJob> DescribeAsync(RunAvailable run, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        if (run.RunTime is { } runTime)
            FutureRun.Refuse(Downloader.Redact(run.Files[0]), runTime.UtcDateTime, now.UtcDateTime);
        string[] variables = [.. options.VariableList().Prepend(EnsembleRun.Rain).Union(await champion.PredictorsAsync(cancel))];
        var plan = options.Plan() with { WindowHours = run.WindowHours ?? options.WindowHours };
        return new RunJob(
            1,
            Guid.CreateVersion7(now).ToString("N"),
            now.UtcDateTime,
            now.UtcDateTime + options.Deadline,
            await stations.ReadAsync(cancel),
            options.Interpolation,
            new FieldRequest(variables, plan, run.RunTime?.UtcDateTime, run.Source ?? SourceByPath(run.Files)),
            [.. run.Files.DistinctBy(RunJob.IdOfFile)]
        );
    }

    /// <summary>The job that a notice of this file would open for its run, if it has none yet.</summary>
    public async Task<RunJob> GatheringAsync(string location, string source, DateTime runTime, CancellationToken cancel) =>
        await DescribeAsync(
            new RunAvailable
            {
                Files = [location],
                Source = source,
                RunTime = runTime,
            },
            cancel
        ) with
        {
            Id = RunJob.IdOfRun(source, runTime),
            Gathers = true,
        };

    private static string? SourceByPath(IReadOnlyList<string> files) =>
        files.Select(file => OpenDataFile.Parse(file)?.Source).Distinct().ToList() is [var only] ? only : null;
}
