using System.Threading.Channels;

namespace RainCast.Forecasting.Work;

/// <param name="Key">Tells it from other work, so that it is not lined up twice.</param>
/// <param name="Failures">Work that has failed less often goes first.</param>
internal sealed record Errand(string Key, int Failures, Func<MessageHandler, CancellationToken, Task> RunAsync);

/// <summary>Work that this process does outside its consumers. It is in the store too, so a crash loses none.</summary>
internal sealed class Lane
{
    private readonly Channel<(Errand Errand, long Place)> line = Channel.CreateUnboundedPrioritized(
        new UnboundedPrioritizedChannelOptions<(Errand Errand, long Place)>
        {
            Comparer = Comparer<(Errand Errand, long Place)>.Create((a, b) =>
                (a.Errand.Failures, a.Place).CompareTo((b.Errand.Failures, b.Place))
            ),
        }
    );

    private readonly HashSet<string> keys = [];
    private long places;

    public void Add(Errand errand)
    {
        lock (keys)
        {
            if (keys.Add(errand.Key))
                line.Writer.TryWrite((errand, places++));
        }
    }

    public async Task<Errand> TakeAsync(CancellationToken cancel) => (await line.Reader.ReadAsync(cancel)).Errand;

    public void Release(Errand errand)
    {
        lock (keys)
            keys.Remove(errand.Key);
    }
}

internal sealed class Lanes
{
    /// <summary>Work that the broker could not take.</summary>
    public Lane Extract { get; } = new();

    public Lane Finish { get; } = new();

    /// <summary>Work that has failed before. However long it takes to fail again, it holds up no new work.</summary>
    public Lane Retry { get; } = new();
}
