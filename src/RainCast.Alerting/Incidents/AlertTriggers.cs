using MassTransit;
using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Storage;

namespace RainCast.Alerting.Incidents;

internal sealed class ForecastPublishedConsumer(AlertService alerts) : IConsumer<ForecastPublished>
{
    public Task Consume(ConsumeContext<ForecastPublished> context) =>
        alerts.EvaluateAsync(context.Message.Manifest, context.CancellationToken);
}

/// <summary>Makes up for lost messages and crashes: the newest run is always taken into account, and what is queued is sent.</summary>
internal sealed class AlertSweeper(
    AlertService alerts,
    ProductStore products,
    AlertOptions options,
    TimeProvider clock,
    ILogger<AlertSweeper> log
) : RepeatingService(options.SweepEvery, "Sweeping alerts", clock, log)
{
    /// <summary>For this many sweeps, work is left to the replica that has it.</summary>
    private const int Patience = 6;

    private readonly Dictionary<string, int> sweepsSeen = [];
    private bool hasSwept;

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        await alerts.SweepAsync(hasSwept ? Patience * options.SweepEvery : TimeSpan.Zero, cancel);
        hasSwept = true;
        var latest = await products.AllLatestAsync(cancel);
        foreach (var gone in sweepsSeen.Keys.Except(latest.Select(run => run.Manifest)).ToList())
            sweepsSeen.Remove(gone);
        foreach (var run in latest)
        {
            var sweeps = sweepsSeen[run.Manifest] = sweepsSeen.GetValueOrDefault(run.Manifest) + 1;
            if (sweeps % Patience == 0)
                await GuardedAsync(() => alerts.EvaluateAsync(run.Manifest, cancel), cancel);
        }
    }
}
