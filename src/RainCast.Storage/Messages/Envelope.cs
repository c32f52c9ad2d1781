using System.Diagnostics;
using System.Text.Json;

namespace RainCast.Storage.Messages;

/// <summary>MassTransit's envelope, which its consumers need to tell a message's type.</summary>
public static class Envelope
{
    public const string ContentType = "application/vnd.masstransit+json";

    public static string ExchangeOf<T>() => $"{typeof(T).Namespace}:{typeof(T).Name}";

    /// <summary>What lets a consumer go on with the sender's trace.</summary>
    public static Dictionary<string, object?> TraceHeaders() => Activity.Current?.Id is { } id ? new() { ["MT-Activity-Id"] = id } : [];

    public static string Wrap<T>(T message, Guid id)
    {
        var envelope = new
        {
            messageId = id,
            conversationId = id,
            messageType = new[] { $"urn:message:{ExchangeOf<T>()}" },
            message,
            sentTime = DateTime.UtcNow,
            headers = TraceHeaders(),
        };
        return JsonSerializer.Serialize(envelope, Documents.Compact);
    }
}
