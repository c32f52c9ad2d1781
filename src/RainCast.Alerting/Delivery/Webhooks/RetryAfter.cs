namespace RainCast.Alerting.Delivery.Webhooks;

internal static class RetryAfter
{
    /// <summary>The pause that an answer asks for, in seconds or as a date. Null if it asks for none, or cannot be understood.</summary>
    public static TimeSpan? Of(HttpResponseMessage response, DateTimeOffset now)
    {
        var asked = response.Headers.RetryAfter;
        // A date is by the receiver's clock, which may differ from ours.
        var pause = asked?.Delta ?? asked?.Date - (response.Headers.Date ?? now);
        return pause > TimeSpan.Zero ? pause : null;
    }
}
