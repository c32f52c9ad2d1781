using Microsoft.Extensions.Logging;
using RainCast.Alerting.Subscriptions;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

/// <summary>
/// Evaluates what is marked as due, and ends incidents whose time has passed. So it makes up for lost messages and crashes.
/// </summary>
internal sealed class AlertSweeper(
    AlertService alerts,
    DueEvaluations due,
    SubscriptionStore subscriptions,
    AlertOptions options,
    AlertHost host,
    TimeProvider clock,
    ILogger<AlertSweeper> log
) : RepeatingService(options.SweepInterval(host), "Sweeping alerts", clock, log)
{
    private const int SweepsBetweenRetries = 6;

    /// <summary>For this long a run or an outbox is left to the process that has it.</summary>
    private readonly TimeSpan patience = TimeSpan.FromTicks(Math.Min(2 * options.SweepInterval(host).Ticks, 10 * TimeSpan.TicksPerSecond));

    private Dictionary<string, DateTimeOffset> runsSeenAt = [];
    private DateTimeOffset nextTidying;
    private bool hasCaughtUp;
    private int sweeps;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        due.Added += Wake;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        var now = Clock.GetUtcNow();
        var leftFor = hasCaughtUp ? patience : TimeSpan.Zero;
        var marked = await due.ListAsync(cancel);
        runsSeenAt = marked
            .Select(one => one.ManifestKey)
            .OfType<string>()
            .ToDictionary(key => key, key => runsSeenAt.GetValueOrDefault(key, now));
        foreach (var (manifestKey, _) in runsSeenAt.Where(run => due.TakeHurry(run.Key) || now - run.Value >= leftFor))
            await GuardedAsync(() => alerts.TakeRunAsync(manifestKey, cancel), cancel);
        await GuardedAsync(() => alerts.TakeChangesAsync(marked, cancel), cancel);
        await alerts.SweepAsync(leftFor, cancel);
        sweeps++;
        if (sweeps % SweepsBetweenRetries == 0)
            await alerts.RetryAsync(cancel);

        if (!hasCaughtUp)
            await alerts.CatchUpAsync(cancel);
        hasCaughtUp = true;
        if (now < nextTidying)
            return;
        nextTidying = now.AddHours(1);
        await subscriptions.ForgetRemovedAsync(cancel);
    }
}
