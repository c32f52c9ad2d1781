using System.Text.Json.Serialization;

namespace RainCast.Contracts;

/// <summary>A step in the life of one incident of one subscription. A repeat carries the same <see cref="Id"/>.</summary>
public sealed record ExtremeRainAlert
{
    public int FormatVersion { get; init; } = 1;

    public required Guid Id { get; init; }

    public required string SubscriptionId { get; init; }

    public required Guid IncidentId { get; init; }

    /// <summary>
    /// Starts at 1 and rises with the clock, so that a restore from backup cannot repeat one. Ignore an alert whose sequence is not
    /// above the last that you saw of its incident.
    /// </summary>
    public required int Sequence { get; init; }

    public required AlertStatus Status { get; init; }

    /// <summary>Sent on request, to try the channels. No rain is forecast.</summary>
    public required bool Test { get; init; }

    /// <summary>Made from a run that was more than three days old. It warns of nothing now.</summary>
    public bool CaseStudy { get; init; }

    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>That of the gravest station.</summary>
    public required AlertLevel Level { get; init; }

    /// <summary>The level, place, time and amount, in at most 140 characters.</summary>
    public required string Headline { get; init; }

    /// <summary>All of the alert in a few sentences, with its cautions. Empty in an alert that has them all in its headline.</summary>
    public string Description { get; init; } = "";

    /// <summary>A gauge's readings pass a rule by themselves. <see cref="StationAtRisk.Measured"/> says where.</summary>
    public bool Measured { get; init; }

    /// <summary>Set if the leading figures are from a run so old that a newer one should have replaced it.</summary>
    public int? RunAgeHours { get; init; }

    /// <summary>
    /// Null in an alert as it was sent. Among the active alerts, the time at which its figures were last brought up to date.
    /// </summary>
    public DateTimeOffset? AsOf { get; init; }

    /// <summary>When the rain is expected to start.</summary>
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Without another alert of the incident, it is over at this time.</summary>
    public required DateTimeOffset Expires { get; init; }

    /// <summary>With <see cref="ThresholdMm"/> and <see cref="TriggerProbability"/>, the rule that sets the level.</summary>
    public required int WindowHours { get; init; }

    public required double ThresholdMm { get; init; }

    public required double TriggerProbability { get; init; }

    /// <summary>
    /// Of passing the threshold: at the first station, or at any if <see cref="AnyStation"/>. It is for the likeliest window, or for
    /// the span of the first station's <see cref="StationAtRisk.Within"/>.
    /// </summary>
    public required double Probability { get; init; }

    public required bool AnyStation { get; init; }

    /// <summary>How many stations are at risk.</summary>
    public required int StationCount { get; init; }

    /// <summary>All that are at risk, the gravest first. Once an incident has ended, those of its last warning.</summary>
    public required IReadOnlyList<StationAtRisk> Stations { get; init; }

    public required RunSummary Run { get; init; }

    /// <summary>Earlier alerts that no longer stand: the incident's own, and those of any incident that has merged into it.</summary>
    public required IReadOnlyList<AlertReference> Replaces { get; init; }

    /// <summary>How this alert differs from the one before it.</summary>
    public IReadOnlyList<AlertChange> Changes { get; init; } = [];

    /// <summary>Why the incident has ended: one of <see cref="EndReasons"/>. Null while it stands.</summary>
    public string? Reason { get; init; }

    /// <summary>The incident in which this one's warning goes on.</summary>
    public Guid? MergedInto { get; init; }
}

public sealed record AlertReference
{
    public required Guid Id { get; init; }

    public required Guid IncidentId { get; init; }

    public required DateTimeOffset IssuedAt { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<AlertStatus>))]
public enum AlertStatus
{
    [JsonStringEnumMemberName("raised")]
    Raised,

    /// <summary>The places, their levels or the timing have changed.</summary>
    [JsonStringEnumMemberName("updated")]
    Updated,

    /// <summary>The all-clear: no source that could see the rain still expects it.</summary>
    [JsonStringEnumMemberName("cleared")]
    Cleared,

    /// <summary>It has ended for another reason, which is no all-clear.</summary>
    [JsonStringEnumMemberName("expired")]
    Expired,
}

/// <summary>Meteoalarm's awareness levels.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<AlertLevel>))]
public enum AlertLevel
{
    [JsonStringEnumMemberName("yellow")]
    Yellow,

    [JsonStringEnumMemberName("orange")]
    Orange,

    [JsonStringEnumMemberName("red")]
    Red,
}
