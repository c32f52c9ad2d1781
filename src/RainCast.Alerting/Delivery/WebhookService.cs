using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

/// <summary>Gives each subscription with pending deliveries a task of its own, so that a dead endpoint delays no other.</summary>
internal sealed class WebhookService(
    DeliveryLog deliveries,
    WebhookSender sender,
    AlertOptions options,
    TimeProvider clock,
    ILogger<WebhookService> log
) : RepeatingService(options.SweepEvery, "Delivering webhooks", clock, log)
{
    private readonly ConcurrentDictionary<string, Lazy<Task>> sending = new();
    private bool isListening;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(sending.Values.Select(task => task.Value))
            .WaitAsync(cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        if (!isListening)
            deliveries.Queued += subscriptionId => Start(subscriptionId, cancel);
        isListening = true;
        foreach (var subscriptionId in (await deliveries.PendingAsync(null, cancel)).Select(id => id.Split('/')[0]).Distinct())
            Start(subscriptionId, cancel);
    }

    private void Start(string subscriptionId, CancellationToken cancel) =>
        _ = sending
            .GetOrAdd(subscriptionId, _ => new Lazy<Task>(() =>
                Task.Run(
                    async () =>
                    {
                        try
                        {
                            await GuardedAsync(() => sender.SendDueAsync(subscriptionId, cancel), cancel);
                        }
                        finally
                        {
                            sending.TryRemove(subscriptionId, out var _);
                        }
                    },
                    CancellationToken.None
                )
            ))
            .Value;
}
