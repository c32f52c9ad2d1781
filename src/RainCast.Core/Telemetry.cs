using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace RainCast.Core;

/// <summary>
/// What a process counts and times. Figures of the store's state are read from the store instead, so that all replicas agree.
/// </summary>
public static class Telemetry
{
    public const string Name = "RainCast";

    private static readonly Meter Meter = new(Name);
    private static readonly ActivitySource Spans = new(Name);

    private static readonly Histogram<double> StageSeconds = Meter.CreateHistogram<double>(
        "raincast_stage_seconds",
        null,
        "Time spent in each stage of a cycle",
        advice: new() { HistogramBucketBoundaries = [0.1, 0.5, 2, 10, 30, 120, 600] }
    );

    public static Counter<long> FailedDeliveries { get; } =
        Meter.CreateCounter<long>("raincast_webhook_failures", description: "Webhook attempts that failed");

    public static Counter<long> RefusedEvents { get; } =
        Meter.CreateCounter<long>("raincast_refused_events", description: "Forecast and model events that a subscriber's queue refused");

    /// <summary>Times a stage, also as a span if the work belongs to a trace.</summary>
    public static IDisposable Stage(string name, string? runId = null) =>
        new RunningStage(name, (Activity.Current is null ? null : Spans.StartActivity(name))?.SetTag("raincast.run", runId));

    /// <summary>
    /// Goes on with a trace that was stored. A run's notices and sweeps come in traces of their own, and its work belongs in one.
    /// </summary>
    public static Activity? Resume(string name, string traceId) =>
        Spans.StartActivity(
            name,
            ActivityKind.Consumer,
            new ActivityContext(
                ActivityTraceId.CreateFromString(traceId),
                ActivitySpanId.CreateFromString(traceId.AsSpan(0, 16)),
                ActivityTraceFlags.Recorded,
                isRemote: true
            )
        );

    private sealed class RunningStage(string name, Activity? span) : IDisposable
    {
        private readonly long start = Stopwatch.GetTimestamp();

        public void Dispose()
        {
            StageSeconds.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, KeyValuePair.Create<string, object?>("stage", name));
            span?.Dispose();
        }
    }
}
