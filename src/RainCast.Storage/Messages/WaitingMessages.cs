using RainCast.Core;

namespace RainCast.Storage.Messages;

/// <param name="Queue">The queue that it came from, or the exchange that it is for.</param>
/// <param name="Since">When it first had to wait.</param>
public sealed record WaitingMessage(int FormatVersion, string Queue, string Text, DateTime Since, DateTime Due, int Failures)
{
    public static WaitingMessage Fresh(string queue, string text, DateTime now) => new(1, queue, text, now, now, 0);
}

/// <summary>Messages that could not be handled or sent yet, under <c>waiting/</c>. A worker's sweeper takes them up again.</summary>
public sealed class WaitingMessages(IStore store)
{
    private const string Root = "waiting/";

    /// <summary>Raised when this process adds one.</summary>
    public event Action? Added;

    /// <summary>By content, so that a message that is repeated waits only once.</summary>
    public static string KeyOf(WaitingMessage message) => $"{Root}{ContentHash.Id($"{message.Queue}/{message.Text}"):N}.json";

    public async Task PutAsync(WaitingMessage message, CancellationToken cancel)
    {
        await store.WriteAsync(KeyOf(message), Documents.Serialize(message), cancel);
        Added?.Invoke();
    }

    public Task<IReadOnlyList<(string Key, string Version)>> ListAsync(CancellationToken cancel) => store.ListVersionsAsync(Root, cancel);

    public Task<WaitingMessage?> ReadAsync(string key, CancellationToken cancel) => store.ReadAsync<WaitingMessage>(key, cancel);

    public Task RemoveAsync(WaitingMessage message, CancellationToken cancel) => store.DeleteAsync(KeyOf(message), cancel);
}
