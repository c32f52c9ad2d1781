using MassTransit;

namespace RainCast.Forecasting;

public sealed record WorkQueue(string Name)
{
    /// <summary>The queue's exchange. A sender that declared the queue itself would have to know its arguments.</summary>
    public Uri Address => new($"exchange:{Name}");

    public async Task SendAsync<T>(IBus bus, T message, CancellationToken cancel) where T : class => await (await bus.GetSendEndpoint(Address)).Send(message, cancel);
}

public static class Queues
{
    /// <summary>Where every queue's failed messages go, with their cause.</summary>
    public const string Errors = "raincast_error";

    /// <summary>Announcements from outside.</summary>
    public static WorkQueue Runs { get; } = new("raincast-runs");

    public static WorkQueue Observations { get; } = new("raincast-observations");

    public static WorkQueue Extract { get; } = new("raincast-extract");

    public static WorkQueue Finish { get; } = new("raincast-finish");
}
