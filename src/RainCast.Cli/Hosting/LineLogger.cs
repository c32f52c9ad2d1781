using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using RainCast.Core;

namespace RainCast.Cli.Hosting;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>Logs a line for each event, for people or as JSON. An expected fault gets its cause and no stack trace.</summary>
internal sealed class LineLogger(TextWriter writer, LogFormat format, string category = "") : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => new LineLogger(writer, format, categoryName);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        var (level, message) = (logLevel.ToString().ToLowerInvariant(), formatter(state, exception).ReplaceLineEndings(" ").TrimEnd());
        var cause =
            exception is BadInputException or IOException or InvalidDataException || logLevel < LogLevel.Error
                ? exception?.Message.Split('\n')[0]
                : exception?.ToString();
        if (format == LogFormat.Text)
        {
            writer.WriteLine($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} {level}: {message}{(cause is null ? "" : $": {cause}")}");
            return;
        }

        var fields = (state as IEnumerable<KeyValuePair<string, object?>> ?? [])
            .Where(field => field.Key != "{OriginalFormat}")
            .DistinctBy(field => field.Key)
            .ToDictionary(field => field.Key, field => field.Value is int or long ? field.Value : field.Value?.ToString());
        writer.WriteLine(
            JsonSerializer.Serialize(
                new
                {
                    time = DateTime.UtcNow,
                    level,
                    category,
                    message,
                    cause,
                    traceId = Activity.Current?.TraceId.ToString(),
                    fields,
                }
            )
        );
    }

    public void Dispose() { }
}
