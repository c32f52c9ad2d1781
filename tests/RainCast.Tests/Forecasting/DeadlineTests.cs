using RainCast.Core.Ensembles;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>The deadline is an hour and a half. Time passes by moving the stored job back.</summary>
public sealed class DeadlineTests : Scratch
{
    private const string RunId = "ifs-ens/20260716T0000Z";
    private static readonly string JobId = RunJob.IdOfRun(Sources.Ifs, Gribs.RunTime);

    private JobStore Jobs => new(Store);

    [Fact]
    public async Task It_counts_from_the_last_new_file_across_a_restart_and_a_late_file_does_not_wait_for_another()
    {
        string[] flags = ["--store", StorePath, "--stations", StationsAt((50, 8)), "--max-lead", "24"];
        await using (await RunningCommand.WorkerAsync(flags))
        {
            await NoticeAsync(6);
            await PassAsync(minutes: 60);
            await NoticeAsync(12);
            await PassAsync(minutes: 60);
        }

        var job = await Jobs.ReadAsync(JobId, Cancel);
        var progress = await Jobs.ProgressAsync(JobId, Cancel);
        Assert.False(progress.IsDue(job, job.Opened.AddMinutes(120)));

        await PassAsync(minutes: 31);
        await using var worker = await RunningCommand.WorkerAsync(flags);
        Assert.Equal([18, 24], (await Store.AwaitProductAsync(RunId, explain: worker.Log)).MissingLeadHours);
        await NoticeAsync(18);
        Assert.Equal([24], (await Store.AwaitProductAsync(RunId, revision: 2, worker.Log)).MissingLeadHours);
    }

    [Fact]
    public async Task A_repeated_file_is_no_progress()
    {
        await using (await RunningCommand.WorkerAsync("--store", StorePath, "--stations", StationsAt((50, 8))))
            await NoticeAsync(6);
        var job = await Jobs.ReadAsync(JobId, Cancel);
        var (fileId, fields) = Assert.Single((await Jobs.ProgressAsync(JobId, Cancel)).Extracted);
        var part = await Jobs.ReadPartAsync(job, fileId, fields, Cancel);
        var later = job.Deadline.AddHours(1);

        await Jobs.AddPartAsync(JobId, fileId, part, later, Cancel);
        Assert.Equal(job.Deadline, (await Jobs.ReadAsync(JobId, Cancel)).Deadline);
        await Jobs.AddPartAsync(JobId, "another", part, later, Cancel);
        Assert.Equal(later, (await Jobs.ReadAsync(JobId, Cancel)).Deadline);
    }

    private async Task NoticeAsync(int step)
    {
        var location = Write($"step{step}", Gribs.Steady(1, steps: [step]));
        await Inbox.PutAsync(Store, new { type = "aviso", data = new { location } }, Cancel);
        await Until(async () => (await Jobs.ProgressAsync(JobId, Cancel)).Extracted.ContainsKey(RunJob.IdOfFile(location)));
    }

    private Task PassAsync(int minutes) =>
        Jobs.UpdateAsync(
            JobId,
            job => job with { Opened = job.Opened.AddMinutes(-minutes), Deadline = job.Deadline.AddMinutes(-minutes) },
            Cancel
        );
}
