using RainCast.Core.Ensembles;
using RainCast.Core.Models;

namespace RainCast.Core.Products;

/// <summary>Says in words what a reader of a product must know.</summary>
internal static class ProductNotes
{
    public static IEnumerable<string> For(ArrivedRun arrived, Calibration? calibration, List<StationForecast> stations, int members, ProductSettings settings)
    {
        var run = arrived.Run;
        if (run.Source == Sources.Simulated) yield return "The weather is simulated.";
        if (members < settings.ExpectedMembers)
        {
            yield return $"Only {members} of {settings.ExpectedMembers} members are there in at least one window."
                + (members < settings.MinimumMembers ? $" That is below the minimum of {settings.MinimumMembers}, so the run is degraded." : "");
        }

        if (arrived.MissingLeadHours.Count > 0) yield return $"Partial: the windows at leads {Listed(arrived.MissingLeadHours)} h are missing.";
        if (arrived.MissingFiles > 0) yield return $"Partial: {arrived.MissingFiles} of the run's files could not be read.";
        if (stations.Where(station => station.Windows.Count == 0).Select(station => station.StationId).ToList() is [_, ..] outside)
            yield return $"No forecast for stations outside the grid or where values are missing: {Listed(outside)}.";
        if (calibration is not { Card: var card, ModelVersion: var version }) yield break;

        var unseen = run.Windows.Select(window => window.LeadHours).Except(card.LeadHours).ToLookup(card.Covers);
        if (unseen[false].ToList() is [_, ..] beyond)
            yield return $"Uncalibrated at leads {Listed(beyond)} h: model {version} covers {card.LeadHours[0]} to {card.LeadHours[^1]} h.";
        if (unseen[true].ToList() is [_, ..] between)
            yield return $"Training never saw leads {Listed(between)} h. They lie between those that it saw.";
        if (members < card.MinimumMembers || stations.Exists(station => station.Windows.Any(window => !window.Calibrated && card.Covers(window.LeadHours))))
            yield return $"Uncalibrated where fewer than {card.MinimumMembers} members have {string.Join(" and ", card.Predictors)}, which model {version} needs.";
    }

    private static string Listed<T>(IReadOnlyList<T> items) => string.Join(", ", items.Take(8)) + (items.Count > 8 ? $" and {items.Count - 8} more" : "");
}
