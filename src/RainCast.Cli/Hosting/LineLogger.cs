using Microsoft.Extensions.Logging;
using RainCast.Core;

namespace RainCast.Cli.Hosting;

/// <summary>Logs for people: a line each, with the cause of an expected fault and no stack trace.</summary>
internal sealed class LineLogger(TextWriter writer) : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var cause = exception is null ? "" : exception is BadInputException || logLevel < LogLevel.Error ? $": {exception.Message.Split('\n')[0]}" : $"\n{exception}";
        writer.WriteLine($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} {logLevel.ToString().ToLowerInvariant()}: {formatter(state, exception).ReplaceLineEndings(" ").TrimEnd()}{cause}");
    }

    public void Dispose()
    {
    }
}
