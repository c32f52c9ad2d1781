using MassTransit;

namespace RainCast.Forecasting;

public sealed record QueueAddress(string Name)
{
    /// <summary>The queue's exchange. A sender that declared the queue itself would have to know its arguments.</summary>
    public Uri Address => new($"exchange:{Name}");

    public async Task SendAsync<T>(IBus bus, T message, CancellationToken cancel)
        where T : class => await (await bus.GetSendEndpoint(Address)).Send(message, cancel);
}

public static class Queues
{
    /// <summary>Where every queue's failed messages go, with their cause.</summary>
    public const string Errors = "raincast_error";

    /// <summary>Announcements from outside.</summary>
    public static QueueAddress Runs { get; } = new("raincast-runs");

    public static QueueAddress Observations { get; } = new("raincast-observations");

    public static QueueAddress Extract { get; } = new("raincast-extract");

    public static QueueAddress Finish { get; } = new("raincast-finish");
}
