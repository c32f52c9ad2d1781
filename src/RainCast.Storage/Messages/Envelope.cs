using System.Text.Json;

namespace RainCast.Storage.Messages;

/// <summary>MassTransit's envelope, which its consumers need to tell a message's type.</summary>
public static class Envelope
{
    public const string ContentType = "application/vnd.masstransit+json";

    public static string ExchangeOf<T>() => $"{typeof(T).Namespace}:{typeof(T).Name}";

    public static string Wrap<T>(T message, Guid id)
    {
        var envelope = new
        {
            messageId = id,
            conversationId = id,
            messageType = new[] { $"urn:message:{ExchangeOf<T>()}" },
            message,
            sentTime = DateTime.UtcNow,
            headers = new { },
        };
        return JsonSerializer.Serialize(envelope, Documents.Compact);
    }
}
