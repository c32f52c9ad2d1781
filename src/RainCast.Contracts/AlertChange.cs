namespace RainCast.Contracts;

/// <summary>One way in which an alert differs from the one before it, and where.</summary>
public sealed record AlertChange
{
    /// <summary>One of <see cref="ChangeKinds"/>. Pass over a kind that you do not know.</summary>
    public required string Kind { get; init; }

    public required IReadOnlyList<string> StationIds { get; init; }

    /// <summary>In the same order. A station that is no longer at risk is not among the alert's own.</summary>
    public IReadOnlyList<string> StationNames { get; init; } = [];
}

/// <summary>Text and no enum, so that a later kind cannot stop a subscriber from reading an alert.</summary>
public static class ChangeKinds
{
    public const string NewPlaces = "new-places";
    public const string Graver = "graver";
    public const string Earlier = "earlier";
    public const string Later = "later";
    public const string Longer = "longer";
    public const string Shorter = "shorter";
    public const string Milder = "milder";
    public const string Over = "over";

    /// <summary>The stations' gauges have measured rain that passes a rule.</summary>
    public const string Measured = "measured";

    /// <summary>The level is the same, but the rain is much heavier or much likelier.</summary>
    public const string Stronger = "stronger";

    /// <summary>The level is the same, but the rain is much lighter or much less likely.</summary>
    public const string Weaker = "weaker";

    /// <summary>The readings that were told as measured have been corrected, or are no longer believed.</summary>
    public const string ReadingsDoubted = "readings-doubted";

    /// <summary>Another model has calibrated the figures, which may explain the other changes.</summary>
    public const string ModelChanged = "model-changed";

    /// <summary>The stations are no longer in this incident, and are in another that stands.</summary>
    public const string OtherWarning = "other-warning";

    /// <summary>The stations' warnings are less because the subscription has changed. The forecast may be the same.</summary>
    public const string NoLongerAsked = "no-longer-asked";

    /// <summary>Another incident has become part of this one.</summary>
    public const string Merged = "merged";

    /// <summary>The operator has sent what stands again, as after a restore from backup.</summary>
    public const string Restated = "restated";
}
