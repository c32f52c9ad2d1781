using RainCast.Contracts;

namespace RainCast.Core.Products;

/// <summary>One revision of a run, with all that its products, its alerts and the API's answers are made from.</summary>
public sealed record PublishedRun(RunSummary Summary, RunForecast Forecast, ProductSettings Settings, IReadOnlyList<int> MissingLeadHours);
