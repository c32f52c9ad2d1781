using RainCast.Contracts;
using RainCast.Core.Products;

namespace RainCast.Core.Alerts;

/// <summary>The life cycle of one subscription's incidents under one run. An open incident is known by the alert that stands.</summary>
public sealed class IncidentTracker(string subscriptionId, PublishedRun published, IReadOnlyList<RuleOutlook> outlooks, DateTimeOffset now)
{
    /// <summary>Rain with less than this between its spells is one storm.</summary>
    private static readonly TimeSpan OneStorm = TimeSpan.FromHours(24);

    /// <summary>A start or end that moves by no more than this is no news. An alert stands this long past its end.</summary>
    private static readonly TimeSpan Slack = TimeSpan.FromHours(6);

    private const int MostReplaced = 20;

    private readonly RunSummary run = published.Summary;

    public static bool IsOpen(ExtremeRainAlert alert) => !alert.Test && alert.Status is AlertStatus.Raised or AlertStatus.Updated;

    /// <summary>
    /// Only an incident issued ahead of its time ends by the clock. One of a past run ends by later runs, so that history can be
    /// replayed.
    /// </summary>
    public static bool HasLapsed(ExtremeRainAlert open, DateTimeOffset now) => open.IssuedAt < open.Expires && now >= open.Expires;

    public static ExtremeRainAlert Expire(ExtremeRainAlert open, DateTimeOffset now) =>
        Following(open, [open], now, open with { Status = AlertStatus.Expired });

    /// <param name="lastExpiry">When the subscription's last expired incident did so.</param>
    /// <returns>The alerts to send. Each ends the incidents that it replaces, and opens its own if it <see cref="IsOpen"/>.</returns>
    public List<ExtremeRainAlert> Advance(IEnumerable<ExtremeRainAlert> open, DateTimeOffset? lastExpiry)
    {
        var byLapse = open.ToLookup(incident => run.RunTime >= incident.Expires || HasLapsed(incident, now));
        List<ExtremeRainAlert> alerts = [.. byLapse[true].Select(incident => Expire(incident, now))];
        var endedUntil = alerts.Select(alert => alert.Expires).Append(lastExpiry ?? default).Max();
        var spells = outlooks.SelectMany(outlook => Spell.In(outlook, published.Forecast)).ToList();
        // A run arrives hours late, so it still shows rain whose warning has just expired. That must not be raised again.
        spells.RemoveAll(spell => spell.End <= endedUntil && spell.End + Slack <= now);

        foreach (var (incidents, triggering) in Storms(byLapse[false], spells.Where(spell => spell.Triggers)))
        {
            if (incidents.Count == 0)
                alerts.Add(Raise(triggering));
            else if (
                incidents.TrueForAll(incident => incident.Run.RunTime <= run.RunTime) && Review(incidents, triggering, spells) is { } alert
            )
                alerts.Add(alert);
        }

        return alerts;
    }

    private static IEnumerable<(List<ExtremeRainAlert> Incidents, List<Spell> Spells)> Storms(
        IEnumerable<ExtremeRainAlert> incidents,
        IEnumerable<Spell> spells
    )
    {
        var periods = incidents
            .Select(incident => (Start: incident.Start.UtcDateTime, End: incident.End.UtcDateTime, Item: (object)incident))
            .Concat(spells.Select(spell => (spell.Start, spell.End, Item: (object)spell)))
            .OrderBy(period => period.Start);
        var (storm, end) = (0, DateTime.MinValue);
        return periods
            .GroupBy(
                period =>
                {
                    (storm, end) = (period.Start - end >= OneStorm ? storm + 1 : storm, period.End > end ? period.End : end);
                    return storm;
                },
                period => period.Item
            )
            .Select(items =>
                (items.OfType<ExtremeRainAlert>().OrderBy(incident => incident.IssuedAt).ToList(), items.OfType<Spell>().ToList())
            );
    }

    private static ExtremeRainAlert Following(
        ExtremeRainAlert last,
        List<ExtremeRainAlert> replaced,
        DateTimeOffset now,
        ExtremeRainAlert content
    ) =>
        (
            content with
            {
                Id = ContentHash.Id($"{last.IncidentId}/{last.Sequence + 1}"),
                IncidentId = last.IncidentId,
                Sequence = last.Sequence + 1,
                IssuedAt = now,
                Replaces =
                [
                    .. last.Replaces.TakeLast(MostReplaced),
                    .. replaced.Select(alert => new AlertReference
                    {
                        Id = alert.Id,
                        IncidentId = alert.IncidentId,
                        IssuedAt = alert.IssuedAt,
                    }),
                ],
            }
        ).Worded();

    private ExtremeRainAlert Raise(List<Spell> triggering)
    {
        var alert = Describe(Leading(triggering), triggering.Min(spell => spell.Start), triggering.Max(spell => spell.End));
        var incidentId = ContentHash.Id($"incident/{subscriptionId}/{run.RunId}/{run.Revision}/{alert.Start.UtcDateTime.ToKey()}");
        return (alert with { Id = ContentHash.Id($"{incidentId}/1"), IncidentId = incidentId }).Worded();
    }

    private ExtremeRainAlert? Review(List<ExtremeRainAlert> incidents, List<Spell> triggering, List<Spell> all)
    {
        var (last, level) = (incidents[0], incidents.Max(incident => incident.Level));
        var (start, end) = (incidents.Min(incident => incident.Start).UtcDateTime, incidents.Max(incident => incident.End).UtcDateTime);
        // Below its trigger a rule keeps a level that was reached, and cannot reach a higher one.
        var holding = all.FindAll(spell => !spell.Triggers && spell.Start - end < OneStorm && start - spell.End < OneStorm);
        var standing = triggering
            .Concat(holding.Where(spell => spell.Rule.Level <= level))
            .DefaultIfEmpty(holding.MinBy(spell => spell.Rule.Level))
            .OfType<Spell>()
            .ToList();
        var sawAll = incidents.TrueForAll(CouldSee);
        if (standing.Count == 0)
            return sawAll
                ? Following(last, incidents, now, last with { Status = AlertStatus.Cleared, Run = run, Probability = Remaining(last) })
                : null;

        var leading = Leading(standing);
        if (leading.Rule.Level > level && !leading.Triggers)
            return null;
        var timed =
            triggering.Count > 0 ? triggering
            : standing.Exists(spell => spell.Start < end && spell.End > start) ? []
            : standing;
        var (newStart, newEnd) = timed.Count > 0 ? (timed.Min(spell => spell.Start), timed.Max(spell => spell.End)) : (start, end);
        // A run that could not see it all may make a warning graver or longer, and never milder or shorter.
        if (!sawAll)
            (newStart, newEnd) = (newStart < start ? newStart : start, newEnd > end ? newEnd : end);
        var mayTell = sawAll || leading.Rule.Level >= level;
        // Rain that has begun has not moved just because this run starts later.
        DateTime Ahead(DateTime time) => time > run.RunTime ? time : run.RunTime.UtcDateTime;
        var hasMoved = (Ahead(newStart) - Ahead(start)).Duration() > Slack || (newEnd - end).Duration() > Slack;
        if (!hasMoved && incidents.Count == 1 && (leading.Rule.Level == level || !mayTell))
            return null;
        var content = mayTell
            ? Describe(leading, newStart, newEnd)
            : incidents.First(incident => incident.Level == level) with
            {
                Start = newStart,
                End = newEnd,
                Expires = newEnd + Slack,
            };
        return Following(last, incidents, now, content with { Status = AlertStatus.Updated });
    }

    /// <summary>Whether this run, by saying nothing of the incident, says that it will not happen.</summary>
    private bool CouldSee(ExtremeRainAlert incident)
    {
        var (forecast, ensemble) = (published.Forecast, published.Forecast.Run);
        if (run.Partial || run.Degraded || run.Source != incident.Run.Source)
            return false;
        var during = ensemble
            .Windows.Index()
            .Where(window =>
                ensemble.EndOf(window.Item) > incident.Start && ensemble.EndOf(window.Item).AddHours(-run.WindowHours) < incident.End
            )
            .ToList();
        var places = ensemble.Stations.Index().ToDictionary(station => station.Item.Id, station => station.Index);
        // Once the rain has begun, a run lacks its first hours, and so cannot add up the total that was warned of.
        var lacksStart = incident.WindowHours > run.WindowHours && incident.Start < run.RunTime;
        return !lacksStart
            && incident.WindowHours % run.WindowHours == 0
            && ensemble.EndOf(ensemble.Windows[^1]) >= incident.End
            && ensemble.Windows[^1].LeadHours >= incident.WindowHours
            && during.Count > 0
            && ensemble.EndOf(during[0].Item).AddHours(-run.WindowHours) <= (incident.Start > run.RunTime ? incident.Start : run.RunTime)
            && incident.Stations.All(station =>
                places.TryGetValue(station.StationId, out var place)
                && during.TrueForAll(window =>
                    station.Calibrated ? forecast.Calibrated[window.Index][place] is not null : forecast.At(window.Index, place) is not null
                )
            );
    }

    /// <summary>What is left of the probability of the incident's criterion, at its stations and in its time.</summary>
    private double Remaining(ExtremeRainAlert incident)
    {
        var ensemble = published.Forecast.Run;
        var rule = new AlertRule
        {
            WindowHours = incident.WindowHours,
            ThresholdMm = incident.ThresholdMm,
            TriggerProbability = 1,
            ClearProbability = 1e-4,
            AnyStation = incident.AnyStation,
        };
        var listed = incident.Stations.Select(station => station.StationId).ToHashSet();
        var outlook = RuleEvaluator.Evaluate(
            published.Forecast,
            [
                new Watch(
                    [.. Enumerable.Range(0, ensemble.Stations.Count).Where(place => listed.Contains(ensemble.Stations[place].Id))],
                    [rule]
                ),
            ]
        )[0][0];
        return Math.Round(
            ensemble
                .Windows.Select(
                    (window, index) =>
                        ensemble.EndOf(window) > incident.Start && ensemble.EndOf(window).AddHours(-incident.WindowHours) < incident.End
                            ? outlook.Probabilities[index]
                            : 0
                )
                .Max(),
            6
        );
    }

    private static Spell Leading(List<Spell> spells) =>
        spells.MaxBy(spell => (spell.Rule.Level, spell.Triggers, Math.Round(spell.Probability, 2), -spell.Outlook.WindowHours))
        ?? spells[0];

    private ExtremeRainAlert Describe(Spell leading, DateTime start, DateTime end)
    {
        var (count, stations) = leading.StationsAtRisk(published.Forecast);
        return new ExtremeRainAlert
        {
            Id = default,
            SubscriptionId = subscriptionId,
            IncidentId = default,
            Sequence = 1,
            Status = AlertStatus.Raised,
            Test = false,
            IssuedAt = now,
            Level = leading.Rule.Level,
            Headline = "",
            Start = start,
            End = end,
            Expires = end + Slack,
            WindowHours = leading.Outlook.WindowHours,
            ThresholdMm = leading.Rule.ThresholdMm,
            TriggerProbability = leading.Rule.TriggerProbability,
            Probability = Math.Round(leading.Probability, 6),
            AnyStation = leading.Rule.AnyStation,
            StationCount = count,
            Stations = stations,
            Run = run,
            Replaces = [],
        };
    }
}
