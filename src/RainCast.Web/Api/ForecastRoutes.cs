using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Core.Totals;
using RainCast.Storage;

namespace RainCast.Web.Api;

/// <param name="Stale">A newer run should have been published by now.</param>
internal sealed record RunInfo(RunSummary Run, DateTime PublishedAt, bool Stale, string Attribution, IReadOnlyList<ProductFile> Files)
{
    /// <summary>It was more than three days old when it was published.</summary>
    public bool CaseStudy => RunAges.IsCaseStudy(Run.RunTime, PublishedAt);

    /// <summary>Of the latest run only: what the default subscription cannot see.</summary>
    public IReadOnlyList<string> Blind { get; init; } = [];
}

internal sealed record StationAnswer(
    RunSummary Run,
    string Attribution,
    IReadOnlyList<double> ThresholdsMm,
    IReadOnlyList<double> QuantileLevels,
    StationForecast Station
);

/// <param name="Probabilities">One for each of the answer's leads. Null where the station has no forecast.</param>
internal sealed record StationProbabilities(
    string StationId,
    string Name,
    double Latitude,
    double Longitude,
    IReadOnlyList<double?> Probabilities,
    IReadOnlyList<bool> Calibrated,
    IReadOnlyList<bool> BeyondTraining
);

internal sealed record ProbabilityAnswer(
    RunSummary Run,
    string Attribution,
    double ThresholdMm,
    int WindowHours,
    IReadOnlyList<int> LeadHours,
    IReadOnlyList<StationProbabilities> Stations
);

internal static class ForecastRoutes
{
    public const int MostRuns = 200;
    private const string OfRun = "'run' is a run's id, and by default that of /v1/runs/latest.";

    public static void Map(RouteGroupBuilder v1)
    {
        v1.MapGet(
                "/runs",
                async (
                    ProductStore products,
                    ApiOptions options,
                    TimeProvider clock,
                    CancellationToken cancel,
                    string? source,
                    int limit = 20
                ) =>
                {
                    SettingText.CheckRange("limit", limit, 1, MostRuns);
                    var newest = await products.NewestAsync(source, limit, cancel);
                    return newest.Select(manifest => Info(manifest, options, clock));
                }
            )
            .WithSummary("The published runs, newest first.");

        v1.MapGet("/runs/latest", LatestAsync)
            .WithSummary("The newest run of the champion's source, or else of the configured one.");

        v1.MapGet(
                "/runs/{source}/{time}",
                async (string source, string time, RunCache runs, ApiOptions options, TimeProvider clock, CancellationToken cancel) =>
                    Info(await runs.ManifestAsync($"{source}/{time}", cancel), options, clock)
            )
            .WithSummary("The last revision of one run, by its id.");

        v1.MapGet("/stations", async Task<IReadOnlyList<Station>> (string? run, RunCache runs, CancellationToken cancel) =>
                (await runs.LoadAsync(run, cancel)).Forecast.Run.Stations
            )
            .WithSummary($"The stations of a run. {OfRun}");

        v1.MapGet("/stations/{id}/forecast", async (string id, string? run, RunCache runs, CancellationToken cancel) =>
            {
                var (summary, forecast, settings, _) = await runs.LoadAsync(run, cancel);
                return new StationAnswer(
                    summary,
                    ProductBuilder.Attribution(summary.Source),
                    settings.ThresholdsMm,
                    settings.QuantileLevels,
                    ProductBuilder.Station(forecast, PlaceOf(id, forecast.Run.Stations), settings)
                );
            })
            .WithSummary($"A station's windows and totals, as in the product. {OfRun}");

        v1.MapGet(
                "/probabilities",
                async (double thresholdMm, int? windowHours, string? station, string? run, RunCache runs, CancellationToken cancel) =>
                    Probabilities(await runs.LoadAsync(run, cancel), thresholdMm, windowHours, station)
            )
            .WithSummary($"The probability of more than any amount, in any multiple of the run's window, at one station or all. {OfRun}");
    }

    private static async Task<RunInfo> LatestAsync(
        RunCache runs,
        AlertStateStore states,
        SubscriptionStore subscriptions,
        ApiOptions options,
        TimeProvider clock,
        CancellationToken cancel
    )
    {
        var info = Info(await runs.ManifestAsync(null, cancel), options, clock);
        if (await subscriptions.FindAsync(Subscription.DefaultId, cancel) is null)
            return info with { Blind = ["The default subscription is turned off, so only the stations of others are watched."] };
        return info with { Blind = (await states.BlindAsync(cancel)).GetValueOrDefault(Subscription.DefaultId, []) };
    }

    private static RunInfo Info(Manifest manifest, ApiOptions options, TimeProvider clock) =>
        new(
            manifest.Run,
            manifest.PublishedAt,
            clock.GetUtcNow() - manifest.Run.RunTime > options.StaleAfter,
            ProductBuilder.Attribution(manifest.Run.Source),
            manifest.Files
        );

    // Routing leaves an escaped slash as it is.
    public static int PlaceOf(string id, IReadOnlyList<Station> stations) =>
        stations
            .Index()
            .Where(station => station.Item.Id == id || station.Item.Id == id.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase))
            .Select(station => (int?)station.Index)
            .FirstOrDefault()
        ?? throw Problems.NotFound("The run has no such station. See /v1/stations.");

    private static ProbabilityAnswer Probabilities(PublishedRun published, double thresholdMm, int? windowHours, string? stationId)
    {
        var (forecast, run) = (published.Forecast, published.Forecast.Run);
        var hours = windowHours ?? run.WindowHours;
        SettingText.CheckRange("thresholdMm", thresholdMm, 0, 2000);
        if (hours is < 1 or > Limits.WindowHours || hours % run.WindowHours != 0)
            throw new BadInputException($"windowHours must be a multiple of the run's {run.WindowHours}.");

        var ends = Enumerable
            .Range(0, run.Windows.Count)
            .Select(window => (Window: window, Parts: forecast.Covering(hours, window) ?? []))
            .Where(end => end.Parts.Length > 0)
            .ToList();
        var stations = (stationId is null ? Enumerable.Range(0, run.Stations.Count) : [PlaceOf(stationId, run.Stations)]).Select(place =>
        {
            var (station, scenarios) = (run.Stations[place], hours == run.WindowHours ? null : new Scenarios(forecast, place));
            var totals = new int[scenarios?.Count ?? 0];
            double? At(int window) =>
                scenarios is null ? forecast.At(window, place)?.Exceedance(thresholdMm)
                : scenarios.TryTotal(hours, window, totals) ? ScenarioTotals.ShareAbove(totals, thresholdMm)
                : null;
            return new StationProbabilities(
                station.Id,
                station.Name,
                station.Latitude,
                station.Longitude,
                ends.ConvertAll(end => At(end.Window) is { } probability ? Math.Round(probability, 6) : (double?)null),
                ends.ConvertAll(end => Array.TrueForAll(end.Parts, part => forecast.Calibrated[part][place] is not null)),
                ends.ConvertAll(end => forecast.BeyondIn(end.Parts, place) != Beyond.None)
            );
        });
        return new ProbabilityAnswer(
            published.Summary,
            ProductBuilder.Attribution(run.Source),
            thresholdMm,
            hours,
            ends.ConvertAll(end => run.Windows[end.Window].LeadHours),
            [.. stations]
        );
    }
}
