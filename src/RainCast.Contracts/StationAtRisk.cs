namespace RainCast.Contracts;

/// <summary>A station in an alert, at the window in which the threshold is most likely to be passed.</summary>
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
}
