using System.Text.Json.Serialization;

namespace RainCast.Alerting.Delivery;

public enum DeliveryState
{
    Pending,
    Delivered,
    Superseded,
    Failed,
}

public sealed record DeliveryAttempt(DateTimeOffset Time, string Outcome);

/// <summary>One alert's way along one channel. The API knows it by this name, whatever the channel.</summary>
/// <param name="Name">The alert's name in the history.</param>
/// <param name="Tries">Since it was last queued.</param>
/// <param name="Resent">It was queued by hand, and so is sent even if it is superseded.</param>
public sealed record WebhookDelivery(
    int FormatVersion,
    string SubscriptionId,
    Guid AlertId,
    string Name,
    DeliveryState State,
    DateTimeOffset? NextAttempt,
    int Tries,
    bool Resent,
    IReadOnlyList<DeliveryAttempt> Attempts
)
{
    public string Channel { get; init; } = ChannelNames.Webhook;

    /// <summary>Until then nothing is sent to this receiver: an attempt is under way, or it has asked for a pause.</summary>
    public DateTimeOffset? HoldsUntil { get; init; }

    /// <summary>The recipients for whom the mail server has accepted it. A retry leaves them out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Reached { get; init; }
}
