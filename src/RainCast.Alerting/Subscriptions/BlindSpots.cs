using RainCast.Core;
using RainCast.Core.Stations;
using RainCast.Warnings.Rules;

namespace RainCast.Alerting.Subscriptions;

/// <summary>Finds what a subscription asks for and cannot be warned of.</summary>
public static class BlindSpots
{
    private const int MostNamed = 5;

    /// <summary>In sentences. A station or rule is blind only if none of the runs can serve it.</summary>
    public static List<string> Of(Subscription subscription, IReadOnlyList<Coverage> runs)
    {
        if (runs.Count == 0)
            return [.. OfWebhook(subscription)];
        int[] windowHours = [.. runs.Select(run => run.WindowHours)];
        return [.. OfWebhook(subscription), .. OfStations(subscription, runs), .. OfRules(subscription.AllRules(), windowHours)];
    }

    public static string RunsStopped(DateTime newestRunTime) => $"Runs have stopped: the newest is of {newestRunTime.ToIso()}.";

    /// <summary>Refuses a subscription that would be silent in whole or in part.</summary>
    /// <param name="table">The stations that the next run is for, if they are known.</param>
    /// <param name="windowHours">The lengths of the runs' windows, if they are known.</param>
    internal static void Refuse(Subscription given, IReadOnlyList<Station> table, IReadOnlyList<Coverage> runs, int[] windowHours)
    {
        var seen = runs.SelectMany(run => run.Stations).DistinctBy(station => station.Id).ToList();
        var outside = runs.SelectMany(run => run.Outside).Except(seen.Select(station => station.Id)).ToHashSet();
        if (given.Stations?.FirstOrDefault(outside.Contains) is { } unseen)
            throw new BadInputException(
                $"No run has a forecast for the station '{unseen}'. It is outside the grid, or its values are missing."
            );

        var known = table.Count > 0 ? table : seen;
        if (known.Count > 0 && given.Stations?.Except(known.Select(station => station.Id)).FirstOrDefault() is { } unknown)
            throw new BadInputException($"There is no station '{unknown[..Math.Min(40, unknown.Length)]}'.");
        if (known.Count > 0 && given.Select(known).All(place => outside.Contains(known[place].Id)))
            throw new BadInputException("No station with a forecast lies in that circle or area. GeoJSON gives the longitude first.");

        // A preset has rules for several lengths, and is of use while one of them can fire.
        var presetIsOfUse = given.AllRules().Skip(given.Rules.Count).Any(rule => WhyNever(rule, windowHours) is null);
        if (OfRules(presetIsOfUse ? given.Rules : given.AllRules(), windowHours).FirstOrDefault() is { } cause)
            throw new BadInputException(cause);
    }

    private static IEnumerable<string> OfWebhook(Subscription subscription)
    {
        if (subscription.Webhook?.DisabledAt is { } time)
            yield return $"Its webhook answered 410 Gone at {time.UtcDateTime.ToIso()}, and is disabled until it is enabled again.";
    }

    private static IEnumerable<string> OfStations(Subscription subscription, IReadOnlyList<Coverage> runs)
    {
        if (runs.All(run => subscription.Select(run.Stations).Length == 0))
        {
            yield return $"None of its stations has a forecast in {runs[0].RunId}.";
            yield break;
        }

        var seen = runs.SelectMany(run => run.Stations).Select(station => station.Id);
        if (subscription.Stations?.Except(seen).ToList() is not [_, ..] unseen)
            yield break;
        var more = unseen.Count > MostNamed ? $" and {unseen.Count - MostNamed} more" : "";
        yield return $"{runs[0].RunId} has no forecast for the station(s) {string.Join(", ", unseen.Take(MostNamed))}{more}.";
    }

    private static IEnumerable<string> OfRules(IEnumerable<AlertRule> rules, int[] windowHours) =>
        rules.Select(rule => WhyNever(rule, windowHours)).OfType<string>().Distinct().Select(cause => $"A rule cannot fire: {cause}.");

    private static string? WhyNever(AlertRule rule, int[] windowHours)
    {
        if (windowHours.Length == 0)
            return rule.WindowHours is { } own ? Coverage.WhyNever(rule, own) : null;
        var causes = Array.ConvertAll(windowHours, hours => Coverage.WhyNever(rule, hours));
        return causes.Contains(null) ? null : causes[0];
    }
}
