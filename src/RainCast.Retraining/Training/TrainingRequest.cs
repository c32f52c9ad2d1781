using RainCast.Core.Models;
using RainCast.Storage;

namespace RainCast.Retraining.Training;

/// <param name="Until">Only windows that end before this are used.</param>
/// <param name="Source">With <paramref name="WindowHours"/>, picks a series where the archive has several with observations.</param>
/// <param name="Predictors">By default, the variables of the oldest observed run.</param>
public sealed record TrainingRequest(
    NetworkSettings Network,
    TrainingSettings Training,
    DateTime? Until = null,
    string? Source = null,
    int? WindowHours = null,
    IReadOnlyList<string>? Predictors = null
)
{
    public DateTime? From { get; init; }

    /// <summary>A model to go on from.</summary>
    public RegisteredModel? Start { get; init; }

    public TimeSpan? Budget { get; init; }
}
