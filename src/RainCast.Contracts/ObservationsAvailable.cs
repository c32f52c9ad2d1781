namespace RainCast.Contracts;

/// <summary>Tells the workers of a table of gauge observations, new or corrected.</summary>
public sealed record ObservationsAvailable
{
    public int FormatVersion { get; init; } = 1;

    /// <summary>A path on the worker's machine, a <c>store:KEY</c> blob, or a URL on its allow list.</summary>
    public required string File { get; init; }
}
