using RainCast.Cli;

namespace RainCast.Tests.Support;

/// <summary>A worker in this process, stopped on disposal.</summary>
internal sealed class RunningCommand : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly StringWriter text = new();
    private readonly TextWriter log;
    private readonly Task<int> exit;

    private RunningCommand(string[] args)
    {
        log = TextWriter.Synchronized(text);
        exit = Task.Run(() => CommandLine.RunAsync(args, log, log, stop.Token));
    }

    public static async Task<RunningCommand> WorkerAsync(params string[] flags)
    {
        var worker = new RunningCommand(["worker", "--set", "Forecast:SweepEvery=00:00:00.3", .. flags]);
        await worker.LoggedAsync("Bus started");
        return worker;
    }

    public string Log()
    {
        lock (log) return text.ToString();
    }

    public Task LoggedAsync(string words) => Scratch.Until(
        () => Task.FromResult(Log().Contains(words) || (exit.IsCompleted ? throw new InvalidOperationException($"It ended: {Log()}") : false)), Log);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await exit;
        stop.Dispose();
        log.Dispose();
    }
}
