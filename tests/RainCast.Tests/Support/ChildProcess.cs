using System.Collections.Concurrent;
using System.Diagnostics;

namespace RainCast.Tests.Support;

/// <summary>A process that the test started, killed on disposal.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public ChildProcess(string program, IEnumerable<string> args, IEnumerable<KeyValuePair<string, string>>? environment = null)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public bool HasExited => process.HasExited;

    public static ChildProcess RainCast(params string[] args) => new("dotnet", [Paths.Executable, .. args]);

    public string Log() => string.Join('\n', lines);

    public Task LoggedAsync(string words) => Scratch.Until(() => Task.FromResult(Log().Contains(words)), Log);

    public void Terminate() => Tool.Run("bash", "-c", $"kill -TERM {process.Id}");

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return process.ExitCode;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
