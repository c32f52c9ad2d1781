using Microsoft.Extensions.Logging;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Forecasting.Work;

/// <summary>Takes up the messages that wait in the store, each when it is due.</summary>
internal sealed class WaitingSweeper(
    WaitingMessages waiting,
    Outbox outbox,
    IMessenger messenger,
    Lanes lanes,
    UnfinishedRuns unfinished,
    ForecastOptions options,
    TimeProvider clock,
    ILogger<WaitingSweeper> log
) : RepeatingService(options.SweepEvery, "Sweeping waiting messages", clock, log)
{
    /// <summary>With a broker little ever waits, so an empty folder is looked at only once in so many sweeps.</summary>
    private const int SweepsPerIdleLook = 4;

    private readonly Dictionary<string, (string Version, WaitingMessage Message)> known = [];
    private volatile int sweepsToSkip;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        waiting.Added += () => sweepsToSkip = 0;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        if (sweepsToSkip > 0)
        {
            sweepsToSkip--;
            return;
        }

        var listed = await waiting.ListAsync(cancel);
        if (listed.Count == 0 && messenger.HasBroker)
            sweepsToSkip = SweepsPerIdleLook - 1;
        foreach (var gone in known.Keys.Except(listed.Select(blob => blob.Key)).ToList())
            known.Remove(gone);
        foreach (var (key, version) in listed)
            await GuardedAsync(() => LearnAsync(key, version, cancel), cancel);
        unfinished.OldestMessage = known.Values.Min(one => (DateTime?)one.Message.Since);
        foreach (var (key, (_, message)) in known.OrderBy(one => one.Value.Message.Since))
            await GuardedAsync(() => TakeUpAsync(key, message, cancel), cancel);
    }

    private async Task LearnAsync(string key, string version, CancellationToken cancel)
    {
        if (known.TryGetValue(key, out var before) && before.Version == version)
            return;
        if (await waiting.ReadAsync(key, cancel) is { } message)
            known[key] = (version, message);
    }

    private async Task TakeUpAsync(string key, WaitingMessage message, CancellationToken cancel)
    {
        if (Outbox.Holds(message))
            await outbox.ResendAsync(message, cancel);
        else if (message.Due <= Clock.GetUtcNow())
            lanes.Retry.Add(new Errand(key, message.Failures, (handler, token) => handler.RetryAsync(key, token)));
    }
}
