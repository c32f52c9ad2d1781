using Microsoft.Extensions.Logging;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

/// <summary>Gives each lane with pending deliveries a task of its own, so that a dead receiver delays no other.</summary>
internal sealed class DeliveryService(
    DeliveryLog deliveries,
    Courier courier,
    AlertOptions options,
    AlertHost host,
    TimeProvider clock,
    ILogger<DeliveryService> log
) : RepeatingService(options.SweepInterval(host), "Delivering alerts", clock, log)
{
    private readonly Lock gate = new();
    private readonly Dictionary<Lane, LaneTask> lanes = [];
    private bool isListening;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        Task[] running;
        lock (gate)
            running = [.. lanes.Values.Select(lane => lane.Task)];
        await Task.WhenAll(running).WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        if (!isListening)
            deliveries.Queued += lane => Start(lane, null, cancel);
        isListening = true;
        foreach (var waiting in (await deliveries.PendingAsync(null, cancel)).GroupBy(id => id.Lane))
            Start(waiting.Key, waiting.Last().AlertName, cancel);
    }

    /// <param name="newest">The lane's newest alert. A lane that waits for a retry is left alone until that changes.</param>
    private void Start(Lane lane, string? newest, CancellationToken cancel)
    {
        lock (gate)
        {
            if (!lanes.TryGetValue(lane, out var running))
            {
                running = lanes[lane] = new LaneTask { Newest = newest };
                running.Task = Task.Run(() => RunLaneAsync(lane, running, cancel), CancellationToken.None);
            }
            else if (newest is null || newest != running.Newest)
            {
                running.Newest = newest;
                running.Nudge.TrySetResult();
            }
        }
    }

    private async Task RunLaneAsync(Lane lane, LaneTask running, CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            DateTimeOffset? nextDue = null;
            await GuardedAsync(async () => nextDue = await courier.DeliverAsync(lane, cancel), cancel);
            if (nextDue - Clock.GetUtcNow() is { Ticks: > 0 } wait)
                await running.Nudge.Task.WaitAsync(wait, Clock, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            lock (gate)
            {
                if (nextDue is null && !running.Nudge.Task.IsCompleted)
                {
                    lanes.Remove(lane);
                    return;
                }

                running.Nudge = LaneTask.NewNudge();
            }
        }
    }

    private sealed class LaneTask
    {
        public Task Task { get; set; } = Task.CompletedTask;

        public string? Newest { get; set; }

        public TaskCompletionSource Nudge { get; set; } = NewNudge();

        public static TaskCompletionSource NewNudge() => new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
