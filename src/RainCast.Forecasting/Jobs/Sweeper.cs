using MassTransit;
using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Forecasting.Jobs;

/// <summary>Goes over the unfinished work in the store. That gives deadlines, recovery from crashes and late retries.</summary>
internal sealed class Sweeper(JobStore jobs, IBus bus, ForecastOptions options, TimeProvider clock, ILogger<Sweeper> log)
    : RepeatingService(options.SweepEvery, "Sweeping unfinished runs", clock, log)
{
    /// <summary>A job that has not moved for this many sweeps has probably lost a message.</summary>
    private const int StalledSweeps = 20;

    /// <summary>Late files come in bursts. Waiting this many sweeps for the next makes one revision of them.</summary>
    private const int SettledSweeps = 2;

    /// <summary>As long as the poller looks back, so that it never reopens a run. Until then a failed file can be replayed.</summary>
    private static readonly TimeSpan KeptAfterDeadline = TimeSpan.FromDays(2);

    private readonly Dictionary<string, (string State, int Sweeps)> seen = [];
    private bool hasSwept;

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        using var stage = Telemetry.Stage("sweep");
        var ids = await jobs.ListAsync(cancel);
        foreach (var gone in seen.Keys.Except(ids).ToList())
            seen.Remove(gone);
        foreach (var id in ids)
            await GuardedAsync(() => SweepAsync(id, cancel), cancel);
        hasSwept = true;
    }

    private async Task SweepAsync(string id, CancellationToken cancel)
    {
        var now = Clock.GetUtcNow().UtcDateTime;
        var job = await jobs.ReadAsync(id, cancel);
        var progress = await jobs.ProgressAsync(id, cancel);
        var pending = job is null ? [] : progress.Pending(job);
        var isOver = progress.IsSettled || pending.Count + progress.Extracted.Count == 0;
        // Work that could still give a product is kept longer, so that it survives a long outage.
        var kept = isOver ? KeptAfterDeadline : 4 * KeptAfterDeadline;
        if (job is null || job.IsFromTheFuture || now > job.Deadline + kept)
        {
            await jobs.DeleteAsync(id, cancel);
            return;
        }

        var isDue = progress.IsDue(job, now);
        var state = $"{pending.Count}/{progress.Fields}/{isDue}";
        var sweeps = seen.TryGetValue(id, out var before) && before.State == state ? before.Sweeps + 1 : 0;
        seen[id] = (state, sweeps);
        // At the start nothing is known of the messages, and those of the in-memory transport are gone.
        var stalled = !hasSwept || (sweeps > 0 && sweeps % StalledSweeps == 0);
        foreach (var fileId in stalled ? pending : [])
            await Queues.Extract.SendAsync(bus, new ExtractFile(id, fileId), cancel);
        if (!progress.IsSettled && (stalled || (isDue && sweeps == (progress.SettledFields is null ? 0 : SettledSweeps))))
            await Queues.Finish.SendAsync(bus, new FinishRun(id, isDue), cancel);
    }
}
