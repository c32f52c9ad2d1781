using RainCast.Core.Models;

namespace RainCast.Retraining.Training;

/// <param name="Until">Only windows that end before this are used.</param>
/// <param name="Source">With <paramref name="WindowHours"/>, picks a series where the archive has several with observations.</param>
/// <param name="Predictors">By default, the variables of the oldest observed run.</param>
public sealed record TrainingRequest(
    NetworkSettings Network, TrainingSettings Training, DateTime? Until = null, string? Source = null, int? WindowHours = null, IReadOnlyList<string>? Predictors = null);
