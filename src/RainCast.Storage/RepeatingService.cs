using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RainCast.Storage;

/// <summary>
/// Background work over the store, done at the start and then at intervals. A failure is logged, and ends only that round.
/// </summary>
public abstract partial class RepeatingService(TimeSpan interval, string activity, TimeProvider clock, ILogger log) : BackgroundService
{
    protected TimeProvider Clock => clock;

    protected abstract Task RunOnceAsync(CancellationToken cancel);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval, clock);
        do await GuardedAsync(() => RunOnceAsync(stoppingToken), stoppingToken);
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    /// <summary>Keeps one item's failure from holding up the others.</summary>
    protected async Task GuardedAsync(Func<Task> work, CancellationToken cancel)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            LogFailed(log, activity, error.Message.Split('\n')[0]);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Activity} failed, and will be tried again: {Cause}")]
    private static partial void LogFailed(ILogger log, string activity, string cause);
}
