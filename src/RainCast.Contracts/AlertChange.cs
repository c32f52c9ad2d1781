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

    /// <summary>The stations are no longer in this incident, and are in another that stands.</summary>
    public const string OtherWarning = "other-warning";

    /// <summary>The stations' warnings are less because the subscription has changed. The forecast may be the same.</summary>
    public const string NoLongerAsked = "no-longer-asked";

    /// <summary>Another incident has become part of this one.</summary>
    public const string Merged = "merged";

    /// <summary>The operator has sent what stands again, as after a restore from backup.</summary>
    public const string Restated = "restated";
}
