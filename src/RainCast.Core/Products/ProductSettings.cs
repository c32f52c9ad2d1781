namespace RainCast.Core.Products;

/// <param name="MinimumMembers">A run with a window of fewer members is degraded.</param>
public sealed record ProductSettings(
    IReadOnlyList<double> ThresholdsMm,
    IReadOnlyList<double> QuantileLevels,
    int ExpectedMembers,
    int MinimumMembers
);
