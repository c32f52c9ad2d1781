namespace RainCast.Contracts;

/// <summary>Tells a subscriber that forecast runs have stopped coming, or have come again. It is no alert, and ends none.</summary>
public sealed record ServiceNotice
{
    public const string Blind = "blind";
    public const string Recovered = "recovered";

    public int FormatVersion { get; init; } = 1;

    /// <summary>A repeat carries the same id.</summary>
    public required Guid Id { get; init; }

    public required string SubscriptionId { get; init; }

    /// <summary><c>blind</c> or <c>recovered</c>. The notice with the latest <see cref="IssuedAt"/> holds.</summary>
    public required string Kind { get; init; }

    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>The time of the newest run.</summary>
    public required DateTimeOffset RunTime { get; init; }

    public required string Headline { get; init; }

    public required string Description { get; init; }
}
