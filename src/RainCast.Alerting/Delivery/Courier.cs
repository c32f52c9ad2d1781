using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Alerting.Delivery;

/// <summary>
/// Makes a lane's due attempts. All that it knows is in the store, so retries survive a restart and any replica can make them.
/// </summary>
internal sealed partial class Courier(
    DeliveryLog deliveries,
    AlertHistory history,
    AlertStateStore states,
    IEnumerable<IAlertChannel> channels,
    AlertOptions options,
    TimeProvider clock,
    ILogger<Courier> log
) : IDisposable
{
    /// <summary>Beyond an attempt's deadline, for noting its result.</summary>
    private static readonly TimeSpan ClaimMargin = TimeSpan.FromSeconds(10);

    // Thousands of lanes can be due at once. They take turns at the store, and never hold a turn while they wait for a receiver.
    private readonly SemaphoreSlim storeTurns = new(16);

    /// <returns>When the lane is next due, or null if that is not known or nothing is left in it.</returns>
    public async Task<DateTimeOffset?> DeliverAsync(Lane lane, CancellationToken cancel)
    {
        var channel = channels.Single(known => known.Name == lane.Channel);
        if (!await channel.IsReadyAsync(cancel))
            return null;
        var waiting = await InTurnAsync(() => WaitingAsync(lane, cancel), cancel);
        if (waiting.Max(one => one.Delivery.HoldsUntil) is { } holdsUntil && holdsUntil > clock.GetUtcNow())
            return holdsUntil;

        // A new alert takes those that wait for a retry with it, so that it stays the last word.
        var flushes = waiting.Exists(one => one.Delivery.Tries == 0);
        List<DateTimeOffset?> nextAttempts = [];
        foreach (var (id, delivery) in waiting)
        {
            var isDue = flushes || delivery.Tries == 0 || delivery.NextAttempt <= clock.GetUtcNow();
            var after = isDue ? await AttemptAsync(channel, id, delivery, cancel) : delivery;
            if (after is null || (isDue && after.HoldsUntil is not null))
                return after?.HoldsUntil;
            flushes &= after.State != DeliveryState.Pending;
            nextAttempts.Add(after.NextAttempt);
        }

        return nextAttempts.Min();
    }

    public void Dispose() => storeTurns.Dispose();

    private async Task<List<(DeliveryId Id, WebhookDelivery Delivery)>> WaitingAsync(Lane lane, CancellationToken cancel)
    {
        List<(DeliveryId, WebhookDelivery)> waiting = [];
        foreach (var id in (await deliveries.PendingAsync(lane.SubscriptionId, cancel)).Where(id => id.Lane == lane))
        {
            if (await deliveries.ReadAsync(id, cancel) is { State: DeliveryState.Pending } delivery)
                waiting.Add((id, delivery));
            else
                await deliveries.UpdateAsync(id, _ => null, cancel);
        }

        return waiting;
    }

    /// <returns>The delivery afterwards, or null if another process has taken it.</returns>
    private async Task<WebhookDelivery?> AttemptAsync(IAlertChannel channel, DeliveryId id, WebhookDelivery seen, CancellationToken cancel)
    {
        // Holding the lane claims the attempt. If we die, another replica takes it when the hold ends.
        WebhookDelivery? Claim(WebhookDelivery stored) =>
            stored.State == DeliveryState.Pending && stored.Tries == seen.Tries && stored.HoldsUntil == seen.HoldsUntil
                ? stored with { HoldsUntil = clock.GetUtcNow() + channel.Deadline + ClaimMargin }
                : null;
        if (await InTurnAsync(() => deliveries.UpdateAsync(id, Claim, cancel), cancel) is not { } claimed)
            return null;

        var (alert, attempt) = await SendAsync(channel, id, claimed, cancel);
        WebhookDelivery Note(WebhookDelivery stored) =>
            RetrySchedule.After(stored, attempt, alert?.Test == true, FirstDelay(id.Lane), clock.GetUtcNow());
        // Not cancelled by a shutdown, or a delivered alert would be sent again.
        var after = await InTurnAsync(() => deliveries.UpdateAsync(id, Note, CancellationToken.None), CancellationToken.None);
        if (after?.State is DeliveryState.Pending or DeliveryState.Failed)
            Report(id, attempt, isGivenUp: after.State == DeliveryState.Failed);
        return after;
    }

    private async Task<(ExtremeRainAlert? Alert, Attempt Attempt)> SendAsync(
        IAlertChannel channel,
        DeliveryId id,
        WebhookDelivery delivery,
        CancellationToken cancel
    )
    {
        ExtremeRainAlert? alert = null;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            alert = await InTurnAsync(() => history.FindAsync(id.Lane.SubscriptionId, id.AlertName, cancel), cancel);
            if (alert is null)
                return (null, await SendNoticeAsync(channel, id, deadline));
            if (IsLate(delivery) && Overtaking.IsOvertaken(alert, await OpenAsync(alert, cancel)))
                return (alert, Attempt.Dropped("a later alert has overtaken it"));
            deadline.CancelAfter(channel.Deadline);
            return (alert, await channel.SendAsync(alert, deadline.Token));
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            return (alert, Attempt.Unreachable("the process was stopped"));
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            return (alert, channel.TimedOut());
        }
        catch (InvalidDataException error)
        {
            return (alert, Attempt.Failed(error.Message));
        }
        catch (Exception error)
        {
            return (alert, Attempt.Unreachable(error.FirstLine()));
        }
    }

    private async Task<Attempt> SendNoticeAsync(IAlertChannel channel, DeliveryId id, CancellationTokenSource deadline)
    {
        var cancel = deadline.Token;
        if (await InTurnAsync(() => history.FindNoticeAsync(id.Lane.SubscriptionId, id.AlertName, cancel), cancel) is not { } notice)
            return Attempt.Refused("the alert is no longer in the history");
        var state = (await InTurnAsync(() => states.ReadAsync(cancel), cancel)).State;
        var isBlind = state.ToldBlind is not null;
        if (isBlind != (notice.Kind == ServiceNotice.Blind))
            return Attempt.Dropped("a later notice has overtaken it");
        deadline.CancelAfter(channel.Deadline);
        return await channel.SendAsync(notice, cancel);
    }

    private static bool IsLate(WebhookDelivery delivery) => delivery is { Tries: > 0, Resent: false };

    private async Task<IEnumerable<ExtremeRainAlert>> OpenAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var state = (await InTurnAsync(() => states.ReadAsync(cancel), cancel)).State;
        return (alert.CaseStudy ? state.Study : state.Live).Warnings.GetValueOrDefault(alert.SubscriptionId)?.Open ?? [];
    }

    // The broker gives a retry to every queue that is bound, and not only to the one that refused it. So it is asked seldom.
    private TimeSpan FirstDelay(Lane lane) => (lane.Channel is ChannelNames.Topic or ChannelNames.Fanout ? 4 : 1) * options.FirstRetryDelay;

    private void Report(DeliveryId id, Attempt attempt, bool isGivenUp)
    {
        if (id.Lane.Channel == ChannelNames.Webhook)
            Telemetry.FailedDeliveries.Add(1);
        var next = isGivenUp ? "is given up" : "will be tried again";
        LogFailed(
            isGivenUp ? LogLevel.Error : LogLevel.Warning,
            id.AlertId,
            id.Lane.Channel,
            id.Lane.SubscriptionId,
            attempt.Outcome,
            next
        );
    }

    private async Task<T> InTurnAsync<T>(Func<Task<T>> work, CancellationToken cancel)
    {
        await storeTurns.WaitAsync(cancel);
        try
        {
            return await work();
        }
        finally
        {
            storeTurns.Release();
        }
    }

    [LoggerMessage("Alert {AlertId} did not reach the {Channel} of {SubscriptionId} ({Outcome}), and {Next}.")]
    private partial void LogFailed(LogLevel level, Guid alertId, string channel, string subscriptionId, string outcome, string next);
}
