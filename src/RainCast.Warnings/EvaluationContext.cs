using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Stations;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Risks;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings;

/// <summary>Something stored that could not be read, and the time of which it would have told.</summary>
/// <param name="Source">That of a run. Null stands for the gauges' readings.</param>
public sealed record Damage(string Cause, Period Period, string? Source = null);

/// <summary>All that one evaluation goes by, for any number of subscriptions.</summary>
/// <param name="timelines">One for each current run, the newest first.</param>
/// <param name="now">The time of the weather: the clock's, or in a case study that of its newest run.</param>
public sealed class EvaluationContext(IReadOnlyList<Timeline> timelines, DateTime now)
{
    public IReadOnlyList<Timeline> Timelines => timelines;

    public DateTime Now => now;

    public DateTimeOffset IssuedAt { get; init; } = now;

    public bool IsCaseStudy { get; init; }

    public IReadOnlyList<Damage> Damage { get; init; } = [];

    /// <summary>Where readings were deleted on purpose. Any other reading that has gone is damage.</summary>
    public IReadOnlyList<GaugeSpan> Deleted { get; init; } = [];

    public TimeSpan StaleAfter { get; init; } = RunAges.UsualStaleAfter;

    internal string RunIds => field ??= string.Join(' ', timelines.Select(timeline => $"{timeline.Run.RunId}/{timeline.Run.Revision}"));

    internal Memo<StationDescription> Descriptions { get; } = new();

    internal Memo<StationChange> Changes { get; } = new();

    /// <summary>Whether readings that a risk rests on were deleted on purpose.</summary>
    internal bool WereDeleted(Risk risk) =>
        risk.Evidence.Readings is { } readings
        && Deleted.Any(span => span.Period.Overlaps(readings.Period) && StationIds.Key(span.StationId) == StationIds.Key(risk.Station.Id));
}
