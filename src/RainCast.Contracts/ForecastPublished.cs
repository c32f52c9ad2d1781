namespace RainCast.Contracts;

/// <summary>The products of a run are in the store. A repeat carries the same <see cref="Id"/>.</summary>
public sealed record ForecastPublished
{
    public int FormatVersion { get; init; } = 1;

    public required Guid Id { get; init; }

    public required RunSummary Run { get; init; }

    /// <summary>The store key of the manifest, which lists the products and their checksums.</summary>
    public required string Manifest { get; init; }
}
