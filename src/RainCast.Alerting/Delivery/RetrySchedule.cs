namespace RainCast.Alerting.Delivery;

/// <summary>What becomes of a delivery after an attempt.</summary>
internal static class RetrySchedule
{
    /// <summary>With waits that double from 5 s up to two hours, this is about a day.</summary>
    private const int MostTries = 22;

    private const int MostAttemptsKept = 50;
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(2);

    public static WebhookDelivery After(WebhookDelivery delivery, Attempt attempt, bool isTest, TimeSpan firstDelay, DateTimeOffset now)
    {
        delivery = delivery with
        {
            Attempts = [.. delivery.Attempts.TakeLast(MostAttemptsKept - 1), new DeliveryAttempt(now, attempt.Outcome)],
            HoldsUntil = null,
            NextAttempt = null,
        };
        if (attempt.Result == AttemptResult.Unreachable)
        {
            var again = now + (attempt.Pause ?? firstDelay);
            return delivery with { NextAttempt = again, HoldsUntil = again };
        }

        var state = attempt.Result switch
        {
            AttemptResult.Delivered => DeliveryState.Delivered,
            AttemptResult.Dropped => DeliveryState.Superseded,
            AttemptResult.Failed when !isTest && delivery.Tries + 1 < MostTries => DeliveryState.Pending,
            _ => DeliveryState.Failed,
        };
        if (state != DeliveryState.Pending)
            return delivery with { State = state, Tries = delivery.Tries + 1 };

        // A receiver may ask for a pause, and cannot put a warning off for longer than we would.
        var pause = attempt.Pause is { } asked ? Shorter(asked, LongestWait) : (TimeSpan?)null;
        var wait = Shorter(firstDelay * Math.Pow(2, delivery.Tries), LongestWait) * (0.8 + 0.4 * Random.Shared.NextDouble());
        return delivery with { Tries = delivery.Tries + 1, NextAttempt = now + (pause > wait ? pause : wait), HoldsUntil = now + pause };
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;
}
