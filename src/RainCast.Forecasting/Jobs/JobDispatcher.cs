using System.Text.Json;
using RainCast.Forecasting.Work;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Forecasting.Jobs;

/// <summary>Spreads a job's steps over the replicas. While the broker cannot take them, this process does them itself.</summary>
internal sealed class JobDispatcher(IMessenger messenger, Lanes lanes)
{
    /// <summary>The least of an envelope that a consumer takes, so that the same step always has the same text.</summary>
    public static string TextOf<T>(T message)
    {
        var envelope = new { messageType = new[] { $"urn:message:{Envelope.ExchangeOf<T>()}" }, message };
        return JsonSerializer.Serialize(envelope, Documents.Compact);
    }

    public async Task SendAsync(ExtractFile message, CancellationToken cancel)
    {
        if (!await messenger.TrySendAsync(Queues.Extract.Name, message, cancel))
            lanes.Extract.Add(ErrandOf(Queues.Extract, TextOf(message), failures: 0));
    }

    public async Task SendAsync(FinishRun message, CancellationToken cancel)
    {
        if (!await messenger.TrySendAsync(Queues.Finish.Name, message, cancel))
            lanes.Finish.Add(ErrandOf(Queues.Finish, TextOf(message), failures: 0));
    }

    public void Retry(ExtractFile message, int failures) => lanes.Retry.Add(ErrandOf(Queues.Extract, TextOf(message), failures));

    private static Errand ErrandOf(QueueAddress queue, string text, int failures) =>
        new(text, failures, (handler, cancel) => handler.RunAsync(queue, text, cancel));
}
