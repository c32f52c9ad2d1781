using System.Text.RegularExpressions;
using RainCast.Cli;

namespace RainCast.Tests.Support;

/// <summary>A command in this process, stopped on disposal.</summary>
internal sealed class RunningCommand : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly StringWriter text = new();
    private readonly TextWriter log;
    private readonly Task<int> exit;

    public RunningCommand(params string[] args)
    {
        log = TextWriter.Synchronized(text);
        exit = Task.Run(() => CommandLine.RunAsync(args, log, log, stop.Token));
    }

    public string Url => Regex.Match(Log(), @" at (http://\S+)").Groups[1].Value;

    public static async Task<RunningCommand> WorkerAsync(params string[] flags)
    {
        var worker = new RunningCommand(["worker", "--set", "Forecast:SweepEvery=00:00:00.3", .. flags]);
        await worker.LoggedAsync("Bus started");
        await worker.LoggedAsync("is running");
        return worker;
    }

    public string Log()
    {
        lock (log)
            return text.ToString();
    }

    /// <param name="series">A metric's name, with its labels if it has any.</param>
    public async Task<double?> MetricAsync(string series)
    {
        using var http = new HttpClient();
        var lines = (await http.GetStringAsync($"{Url}/metrics")).Split('\n');
        return Array.Find(lines, line => line.Replace("{}", "").StartsWith($"{series} ", StringComparison.Ordinal)) is { } found
            ? double.Parse(found.Split(' ')[1])
            : null;
    }

    public Task LoggedAsync(string words, int patienceSeconds = 60) =>
        Scratch.Until(
            () =>
                Task.FromResult(
                    Log().Contains(words) || (exit.IsCompleted ? throw new InvalidOperationException($"It ended: {Log()}") : false)
                ),
            Log,
            patienceSeconds
        );

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await exit;
        stop.Dispose();
        log.Dispose();
    }
}
