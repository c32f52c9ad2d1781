namespace RainCast.Storage.Messages;

public enum Sending
{
    Confirmed,

    /// <summary>One of the bound queues refused it. The others have it.</summary>
    RefusedByQueue,

    Unreachable,
}

/// <summary>Sends on the broker, or in memory where there is none. Every call has a deadline, and none repeats a message.</summary>
public interface IMessenger
{
    bool HasBroker { get; }

    /// <summary>False while the broker is known to be out of reach, or under an alarm.</summary>
    Task<bool> IsUpAsync(CancellationToken cancel);

    Task<Sending> PublishAsync<T>(T message, Guid id, CancellationToken cancel)
        where T : class;

    Task<bool> TrySendAsync<T>(string queue, T message, CancellationToken cancel)
        where T : class;

    /// <summary>Puts a message that failed in the given queue into the error queue. False if there is none now.</summary>
    Task<bool> TryRefuseAsync(string queue, string text, string cause, CancellationToken cancel);
}
