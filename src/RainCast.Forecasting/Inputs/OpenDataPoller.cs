using Microsoft.Extensions.Logging;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Jobs;
using RainCast.Intake.OpenData;
using RainCast.Storage;

namespace RainCast.Forecasting.Inputs;

/// <summary>Looks for new open-data files, and gives notice of each. It keeps nothing itself, so it catches up after downtime.</summary>
internal sealed class OpenDataPoller(
    OpenDataClient client,
    RunIntake intake,
    JobStore jobs,
    ProductStore products,
    OpenDataOptions options,
    ForecastOptions forecast,
    TimeProvider clock,
    ILogger<OpenDataPoller> log
) : RepeatingService(options.PollEvery, "Looking for new open data", clock, log)
{
    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        var now = Clock.GetUtcNow().UtcDateTime;
        // The newest first: it is the one that warnings are waiting for.
        foreach (var runTime in RunSchedule.Between(now - options.CatchUp, now).Reverse())
            await GuardedAsync(() => PollAsync(runTime, cancel), cancel);
    }

    private async Task PollAsync(DateTime runTime, CancellationToken cancel)
    {
        if (
            await products.ManifestsAsync(EnsembleRun.IdOf(options.Source, runTime), cancel)
            is [.., { Run: { Partial: false, MissingMembers: 0 } }]
        )
            return;
        var noticed = (await jobs.ReadAsync(RunJob.IdOfRun(options.Source, runTime), cancel))?.Files.Select(OpenDataFile.Parse).ToHashSet()
            ?? [];
        var absentSteps = 0;
        foreach (var step in RunSchedule.Steps(options.Source, runTime, forecast.Plan()))
        {
            if (OpenDataFile.OfStep(options.Source, runTime, step, options.Resolution).Take(2).All(noticed.Contains))
                continue;
            var files = await client.AvailableAsync(runTime, step, cancel);
            // Steps arrive in order. One or two may be lost, but three in a row mean that the rest is still to come.
            absentSteps = files.Count == 0 ? absentSteps + 1 : 0;
            if (absentSteps == 3)
                return;
            foreach (var file in files.Where(file => !noticed.Contains(file)))
                await intake.NoticeAsync(client.UrlOf(file).AbsoluteUri, cancel);
        }
    }
}
