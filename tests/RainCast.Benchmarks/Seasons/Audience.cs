using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Simulation.Seasons;
using RainCast.Warnings;
using RainCast.Warnings.Incidents;

namespace RainCast.Benchmarks.Seasons;

/// <summary>Subscriptions of one size and one set of rules, and what they were sent.</summary>
internal sealed class Audience(string name, List<Subscription> subscriptions, IReadOnlyList<RainArea> storms)
{
    private readonly HashSet<(string SubscriptionId, RainArea Storm, string StationId, AlertLevel Level)> reached = [];

    public string Name => name;

    public List<Subscription> Subscriptions => subscriptions;

    public List<(ExtremeRainAlert Alert, RainArea Storm)> Messages { get; } = [];

    /// <summary>The messages that there would be if each change in a storm's risks were sent.</summary>
    public int RiskChanges { get; private set; }

    /// <summary>The times that a storm triggered a level at a station for the first time. Each needs a message, whatever is news.</summary>
    public int NewHighs { get; private set; }

    public int RunsWhileOpen { get; private set; }

    public int RunsThatSent { get; private set; }

    public int RunsThatChangedRisks { get; private set; }

    public void Count(Ledger before, LedgerStep step, DateTime now, bool hasNewRun)
    {
        foreach (var id in subscriptions.Select(subscription => subscription.Id))
        {
            var old = before.Warnings.GetValueOrDefault(id, WarningState.None);
            var alerts = step.Alerts.FindAll(alert => alert.SubscriptionId == id);
            Messages.AddRange(alerts.Select(alert => (alert, StormNearest(Middle(alert.Stations[0].Periods[0])))));
            alerts.ForEach(CountNewHighs);

            var changed = LevelsAhead(old, now);
            changed.SymmetricExceptWith(LevelsAhead(step.Ledger.Warnings.GetValueOrDefault(id, WarningState.None), now));
            var changedStorms = changed.Select(cell => StormNearest(cell.End)).Distinct().Count();
            RiskChanges += changedStorms + alerts.Count(alert => alert.Reason == EndReasons.TimePassed);
            if (!hasNewRun || old.Open.Count == 0)
                continue;
            RunsWhileOpen++;
            RunsThatSent += alerts.Count > 0 ? 1 : 0;
            RunsThatChangedRisks += changedStorms > 0 ? 1 : 0;
        }
    }

    private void CountNewHighs(ExtremeRainAlert alert)
    {
        var known = reached.Count;
        foreach (var station in alert.Stations.Where(station => station.Chance() >= alert.TriggerProbability))
        {
            var storm = StormNearest(Middle(station.Periods[0]));
            for (var level = AlertLevel.Yellow; level <= station.Level; level++)
                reached.Add((alert.SubscriptionId, storm, station.StationId, level));
        }

        NewHighs += reached.Count > known ? 1 : 0;
    }

    private static DateTime Middle(WarningPeriod period) => period.Start.UtcDateTime + (period.End - period.Start) / 2;

    /// <summary>The level at each station in each 6 h that are not over.</summary>
    private static HashSet<(string StationId, DateTime End, AlertLevel Level)> LevelsAhead(WarningState warnings, DateTime now)
    {
        Dictionary<(string StationId, DateTime End), AlertLevel> levels = [];
        foreach (var risk in warnings.Risks.All().OrderBy(risk => risk.Level))
        {
            for (var end = risk.Period.End; end > risk.Period.Start && end > now; end = end.AddHours(-6))
                levels[(risk.Station.Id, end)] = risk.Level;
        }

        return [.. levels.Select(cell => (cell.Key.StationId, cell.Key.End, cell.Value))];
    }

    private RainArea StormNearest(DateTime time) =>
        storms.MinBy(storm => Math.Abs(storm.PeakHour - (time - SimulatedSeason.Start).TotalHours));
}
