namespace RainCast.Alerting.Delivery;

public static class ChannelNames
{
    public const string Webhook = "webhook";
    public const string Email = "email";
    public const string Cap = "cap";

    /// <summary>The topic exchange, where a subscriber chooses by routing key.</summary>
    public const string Topic = "topic";

    /// <summary>The message type's own exchange, where a MassTransit consumer gets every alert.</summary>
    public const string Fanout = "fanout";

    public static IReadOnlyList<string> All { get; } = [Cap, Topic, Fanout, Webhook, Email];

    /// <summary>Whether a delivery is kept for the subscriber to see once it has ended.</summary>
    internal static bool IsLogged(string channel) => channel is Webhook or Email;
}
