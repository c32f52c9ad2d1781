namespace RainCast.Contracts;

/// <summary>Readings of a station's gauge that pass a rule by themselves.</summary>
public sealed record MeasuredRain
{
    /// <summary>The rule's level. The station's own may be graver, by the forecast.</summary>
    public required AlertLevel Level { get; init; }

    public required double ThresholdMm { get; init; }

    public required int WindowHours { get; init; }

    /// <summary>
    /// The rain from <see cref="Start"/> to <see cref="End"/>. If that is longer than the rule's window, it is one reading so large
    /// that some part of it must have passed the threshold.
    /// </summary>
    public required double Mm { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Measured rain stands for a day after it has ended, since the river has not peaked.</summary>
    public required DateTimeOffset Expires { get; init; }
}
