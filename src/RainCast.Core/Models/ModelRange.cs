using RainCast.Core.Ensembles;

namespace RainCast.Core.Models;

/// <summary>Where a model applies. Outside this range it would give numbers that look calibrated and are not.</summary>
public static class ModelRange
{
    public static bool Covers(this ModelCard card, int leadHours) => leadHours >= card.LeadHours[0] && leadHours <= card.LeadHours[^1];

    /// <summary>Why the model fits no part of the run, or null.</summary>
    public static string? WhyNotFor(this ModelCard card, EnsembleRun run) =>
        run.Source != card.Source ? $"it was trained on {card.Source}, and this run is of {run.Source}"
        : run.WindowHours != card.WindowHours
            ? $"it was trained on {card.WindowHours} h windows, and this run has {run.WindowHours} h windows"
        : card.Predictors.Except(run.Variables).ToList() is [_, ..] lacking ? $"it needs {string.Join(", ", lacking)}, which this run lacks"
        : null;
}
