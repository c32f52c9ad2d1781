using MassTransit;
using RainCast.Storage.Messages;

namespace RainCast.Cli.Hosting;

/// <summary>The in-memory bus, which is always there and has no error queue.</summary>
internal sealed class MemoryMessenger(IBus bus) : IMessenger
{
    public bool HasBroker => false;

    public Task<bool> IsUpAsync(CancellationToken cancel) => Task.FromResult(true);

    public async Task<Sending> PublishAsync<T>(T message, Guid id, CancellationToken cancel)
        where T : class
    {
        await bus.Publish(message, context => context.MessageId = id, cancel);
        return Sending.Confirmed;
    }

    public async Task<bool> TrySendAsync<T>(string queue, T message, CancellationToken cancel)
        where T : class
    {
        var endpoint = await bus.GetSendEndpoint(new Uri($"exchange:{queue}"));
        await endpoint.Send(message, cancel);
        return true;
    }

    public Task<bool> TryRefuseAsync(string queue, string text, string cause, CancellationToken cancel) => Task.FromResult(false);
}
