using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core.Ensembles;

namespace RainCast.Storage;

/// <summary>One revision of a run. Its products exist for readers once this does.</summary>
/// <param name="Fingerprint">Of the input and the settings.</param>
/// <param name="Fullness">How many fields the input had.</param>
/// <param name="ChampionFailed">The champion was passed over, for an earlier one or for the raw ensemble.</param>
public sealed record Manifest(
    int FormatVersion,
    RunSummary Run,
    DateTime PublishedAt,
    string Fingerprint,
    long Fullness,
    bool ChampionFailed,
    IReadOnlyList<ProductFile> Files
)
{
    /// <summary>It was published before its run can have been made. That stays so when the clock has passed its run time.</summary>
    [JsonIgnore]
    public bool IsFromTheFuture => FutureRun.Is(Run.RunTime.UtcDateTime, PublishedAt);
}
