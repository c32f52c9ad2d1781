namespace RainCast.Contracts;

/// <summary>The chance that a threshold is passed at some time in a span, whichever window it falls in.</summary>
public sealed record SpanChance
{
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    public required double Probability { get; init; }
}
