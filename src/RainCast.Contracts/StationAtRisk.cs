namespace RainCast.Contracts;

/// <summary>
/// A station in an alert, with the figures of its gravest rule in the likeliest window. In an alert without <see cref="Level"/>,
/// the alert's own level, times and rule apply.
/// </summary>
public sealed record StationAtRisk
{
    public required string StationId { get; init; }

    public required string Name { get; init; }

    public required double Latitude { get; init; }

    public required double Longitude { get; init; }

    public required DateTimeOffset WindowStart { get; init; }

    public required DateTimeOffset WindowEnd { get; init; }

    public required double Probability { get; init; }

    public required double MedianMm { get; init; }

    /// <summary>The amount that has one chance in ten of being passed.</summary>
    public required double Quantile90Mm { get; init; }

    /// <summary>False where the figures are the raw ensemble's.</summary>
    public required bool Calibrated { get; init; }

    /// <summary>The model never learnt from a case like this, so the skill of these figures is unknown.</summary>
    public bool BeyondTraining { get; init; }

    /// <summary>Why: <c>amount</c>, <c>place</c>, <c>height</c> or <c>season</c>. With the first, they follow the ensemble.</summary>
    public IReadOnlyList<string> BeyondReasons { get; init; } = [];

    public AlertLevel? Level { get; init; }

    /// <summary>When the station is at each level or above, the gravest first.</summary>
    public IReadOnlyList<WarningPeriod>? Periods { get; init; }

    public int? WindowHours { get; init; }

    public double? ThresholdMm { get; init; }

    /// <summary>The run that the figures are from.</summary>
    public string? RunId { get; init; }

    /// <summary>The part of the window's rain that has already fallen. It is included in the other figures.</summary>
    public FallenRain? Fallen { get; init; }

    /// <summary>Set if the hour is uncertain. The other figures are those of the likeliest window in this span.</summary>
    public SpanChance? Within { get; init; }

    /// <summary>Set if the gauge's readings pass a rule by themselves.</summary>
    public MeasuredRain? Measured { get; init; }

    /// <summary>With <see cref="HeaviestEnd"/>, when the rain at the station's level is heaviest.</summary>
    public DateTimeOffset? HeaviestStart { get; init; }

    public DateTimeOffset? HeaviestEnd { get; init; }

    /// <summary>As <see cref="Quantile90Mm"/>, but for the wettest window, which need not be the likeliest.</summary>
    public double? HighestMm { get; init; }

    /// <summary>One of <see cref="GaugeDoubts"/>, if readings in the hours of these figures are not believed.</summary>
    public string? GaugeDoubt { get; init; }

    /// <summary>One of <see cref="KeptReasons"/>, if the figures are kept from an earlier evaluation.</summary>
    public string? KeptBecause { get; init; }
}

public sealed record WarningPeriod
{
    public required AlertLevel Level { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }
}
