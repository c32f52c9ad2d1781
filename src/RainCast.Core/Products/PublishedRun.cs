using RainCast.Contracts;
using RainCast.Core.Ensembles;

namespace RainCast.Core.Products;

/// <summary>One revision of a run, with all that its products, its alerts and the API's answers are made from.</summary>
public sealed record PublishedRun(RunSummary Summary, RunForecast Forecast, ProductSettings Settings, IReadOnlyList<int> MissingLeadHours)
{
    /// <summary>Null if nothing was left out.</summary>
    public ThinInput? Thin { get; init; }
}
