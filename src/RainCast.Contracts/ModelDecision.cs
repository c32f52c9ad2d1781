namespace RainCast.Contracts;

/// <summary>What the gate found when it compared a challenger with the champion.</summary>
public sealed record ModelDecision
{
    public required string Challenger { get; init; }

    /// <summary>Null where there was none, and the challenger was compared with the raw ensemble.</summary>
    public required string? Champion { get; init; }

    public required DateTimeOffset DecidedAt { get; init; }

    /// <summary>Why, for people to read.</summary>
    public required string Reason { get; init; }

    /// <summary>The number of recent cases, unseen by both, that they were compared on.</summary>
    public required long Cases { get; init; }

    public required double ChallengerCrpsMm { get; init; }

    public required double? ChampionCrpsMm { get; init; }

    public required double RawCrpsMm { get; init; }

    /// <summary>The store key of the comparison's report.</summary>
    public required string Report { get; init; }
}

/// <summary>The challenger is the champion from the next run on. A repeat carries the same <see cref="Id"/>.</summary>
public sealed record ModelPromoted
{
    public int FormatVersion { get; init; } = 1;

    public required Guid Id { get; init; }

    public required ModelDecision Decision { get; init; }
}

/// <summary>The champion stays. A repeat carries the same <see cref="Id"/>.</summary>
public sealed record ModelRejected
{
    public int FormatVersion { get; init; } = 1;

    public required Guid Id { get; init; }

    public required ModelDecision Decision { get; init; }
}
