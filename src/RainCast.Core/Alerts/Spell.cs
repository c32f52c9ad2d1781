using RainCast.Contracts;
using RainCast.Core.Products;

namespace RainCast.Core.Alerts;

/// <summary>An unbroken stretch of windows in which one rule's probability is high enough to hold an incident open.</summary>
/// <param name="Windows">Those at or above the trigger, if there are any, and else all of the stretch.</param>
internal sealed record Spell(RuleOutlook Outlook, int[] Windows, bool Triggers, DateTime Start, DateTime End)
{
    private const int MostStationsListed = 100;

    /// <summary>A window at either end with less than this share of the wettest one's rain is not part of the spell's time.</summary>
    private const double LeastShareOfPeak = 0.15;

    public AlertRule Rule => Outlook.Rule;

    public double Probability => Windows.Max(window => Outlook.Probabilities[window]);

    public static IEnumerable<Spell> In(RuleOutlook outlook, RunForecast forecast)
    {
        var (probabilities, windows) = (outlook.Probabilities, forecast.Run.Windows);
        for (var first = 0; first < probabilities.Count; first++)
        {
            if (probabilities[first] < outlook.Rule.HoldProbability)
                continue;
            var last = first;
            while (
                last + 1 < probabilities.Count
                && probabilities[last + 1] >= outlook.Rule.HoldProbability
                && windows[last + 1].LeadHours - windows[last].LeadHours <= outlook.WindowHours
            )
                last++;
            int[] held = [.. Enumerable.Range(first, last - first + 1)];
            var triggering = Array.FindAll(held, window => probabilities[window] >= outlook.Rule.TriggerProbability);
            yield return Of(outlook, triggering.Length > 0 ? triggering : held, triggering.Length > 0, forecast);
            first = last;
        }
    }

    /// <summary>The stations that count towards the rule, each at its likeliest window.</summary>
    public (int Count, List<StationAtRisk> Listed) StationsAtRisk(RunForecast forecast)
    {
        var likeliest = Outlook.Stations.Select(LikeliestAt).Where(at => at.Probability > 0).ToList();
        // No single station need reach the trigger of a rule of any station.
        var least = Math.Min(
            Triggers ? Rule.TriggerProbability : Rule.HoldProbability,
            likeliest.Max(at => at.Probability) * (Rule.AnyStation ? 0.25 : 1)
        );
        likeliest.RemoveAll(at => at.Probability < least);
        return (
            likeliest.Count,
            [
                .. likeliest
                    .OrderByDescending(at => at.Probability)
                    .Take(MostStationsListed)
                    .Select(at =>
                    {
                        var (station, end) = (
                            forecast.Run.Stations[at.Station.Station],
                            forecast.Run.EndOf(forecast.Run.Windows[at.Window])
                        );
                        return new StationAtRisk
                        {
                            StationId = station.Id,
                            Name = station.Name,
                            Latitude = station.Latitude,
                            Longitude = station.Longitude,
                            WindowStart = end.AddHours(-Outlook.WindowHours),
                            WindowEnd = end,
                            Probability = Math.Round(at.Probability, 6),
                            MedianMm = Math.Round(at.Station.AmountsMm[at.Window].Median, 1),
                            Quantile90Mm = Math.Round(at.Station.AmountsMm[at.Window].High, 1),
                            Calibrated =
                                forecast
                                    .Covering(Outlook.WindowHours, at.Window)
                                    ?.All(part => forecast.Calibrated[part][at.Station.Station] is not null) == true,
                        };
                    }),
            ]
        );
    }

    private (StationOutlook Station, int Window, double Probability) LikeliestAt(StationOutlook station)
    {
        var (likeliest, highest) = (0, 0.0);
        foreach (var window in Windows)
        {
            if (station.Probabilities[window] > highest)
                (likeliest, highest) = (window, station.Probabilities[window]);
        }

        return (station, likeliest, highest);
    }

    // Every 72 h window around a 6 h storm passes the threshold, and together they span six days. So dry ends are cut off.
    private static Spell Of(RuleOutlook outlook, int[] windows, bool triggers, RunForecast forecast)
    {
        var run = forecast.Run;
        var parts = windows.SelectMany(window => forecast.Covering(outlook.WindowHours, window) ?? []).Distinct().Order().ToList();
        var peakMm = parts.Max(part => outlook.WettestMm[part]);
        var wet = parts.FindAll(part => outlook.WettestMm[part] >= LeastShareOfPeak * peakMm);
        return new Spell(
            outlook,
            windows,
            triggers,
            run.EndOf(run.Windows[wet[0]]).AddHours(-run.WindowHours),
            run.EndOf(run.Windows[wet[^1]])
        );
    }
}
