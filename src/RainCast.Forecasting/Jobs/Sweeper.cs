using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RainCast.Forecasting.Jobs;

/// <summary>Goes over the unfinished work in the store. That gives deadlines, recovery from crashes and late retries.</summary>
internal sealed partial class Sweeper(JobStore jobs, IBus bus, ForecastOptions options, TimeProvider clock, ILogger<Sweeper> log) : BackgroundService
{
    /// <summary>A job that has not moved for this many sweeps has probably lost a message.</summary>
    private const int StalledSweeps = 20;

    private static readonly TimeSpan KeptAfterDeadline = TimeSpan.FromDays(2);

    private readonly Dictionary<string, (string State, int Sweeps)> seen = [];
    private bool hasSwept;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(options.SweepEvery, clock);
        do
        {
            await GuardedAsync(async () =>
            {
                var ids = await jobs.ListAsync(stoppingToken);
                foreach (var gone in seen.Keys.Except(ids).ToList()) seen.Remove(gone);
                foreach (var id in ids) await GuardedAsync(() => SweepAsync(id, stoppingToken), stoppingToken);
                hasSwept = true;
            }, stoppingToken);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task SweepAsync(string id, CancellationToken cancel)
    {
        var (job, now) = (await jobs.ReadAsync(id, cancel), clock.GetUtcNow());
        var progress = await jobs.ProgressAsync(id, cancel);
        var pending = job is null ? [] : progress.Pending(job);
        if (job is null || now > job.Deadline + KeptAfterDeadline || (now >= job.Deadline && pending.Count + progress.Extracted.Count == 0))
        {
            await jobs.DeleteAsync(id, cancel);
            return;
        }

        var state = $"{pending.Count}/{progress.Extracted.Count}/{now >= job.Deadline}";
        var sweeps = seen.TryGetValue(id, out var before) && before.State == state ? before.Sweeps + 1 : 0;
        seen[id] = (state, sweeps);
        // At the start nothing is known of the messages, and those of the in-memory transport are gone.
        var stalled = !hasSwept || (sweeps > 0 && sweeps % StalledSweeps == 0);
        foreach (var fileId in stalled ? pending : []) await Queues.Extract.SendAsync(bus, new ExtractFile(id, fileId), cancel);
        if (stalled || (sweeps == 0 && now >= job.Deadline)) await Queues.Finish.SendAsync(bus, new FinishRun(id), cancel);
    }

    private async Task GuardedAsync(Func<Task> work, CancellationToken cancel)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            LogFailed(error.Message);
        }
    }

    [LoggerMessage(LogLevel.Error, "Unfinished work could not be swept, and will be tried again: {Cause}")]
    private partial void LogFailed(string cause);
}
