using RainCast.Alerting.Incidents;

namespace RainCast.Alerting.Delivery;

/// <summary>One subscription's one channel. Its alerts go in order, and it waits for no other.</summary>
public sealed record Lane(string SubscriptionId, string Channel);

/// <summary>
/// Names a delivery in the store, as <c>SUBSCRIPTION/ALERT.json</c>, with the channel after it unless that is the webhook.
/// </summary>
public sealed record DeliveryId(Lane Lane, string AlertName)
{
    private const string Extension = ".json";

    /// <summary>When the alert was issued.</summary>
    public DateTimeOffset IssuedAt => AlertHistory.TimeOf(AlertName).GetValueOrDefault();

    public Guid AlertId => Guid.Parse(AlertName[^(36 + Extension.Length)..^Extension.Length]);

    internal string Path => $"{Lane.SubscriptionId}/{AlertName}{(Lane.Channel == ChannelNames.Webhook ? "" : $".{Lane.Channel}")}";

    /// <summary>Null for a blob that is not one of ours.</summary>
    internal static DeliveryId? Parse(string path)
    {
        if (path.Split('/') is not [var subscriptionId, var name] || name.Split('.') is not [var stem, "json", .. var suffix])
            return null;
        var isAlert = AlertHistory.TimeOf(stem) is not null && stem.Length > 36 && Guid.TryParse(stem[^36..], out _);
        var channel = suffix is [] ? ChannelNames.Webhook : string.Join('.', suffix);
        return isAlert && ChannelNames.All.Contains(channel) ? new DeliveryId(new Lane(subscriptionId, channel), stem + Extension) : null;
    }
}
