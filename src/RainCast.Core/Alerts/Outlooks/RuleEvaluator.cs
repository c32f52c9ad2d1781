using System.Collections.Concurrent;
using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>Rules, and the places of the stations that they are for.</summary>
public sealed record Watch(int[] Stations, IReadOnlyList<AlertRule> Rules);

/// <summary>
/// Works out many subscriptions' rules at once. A station's scenarios are made once, and a criterion is tested once at each.
/// </summary>
public static class RuleEvaluator
{
    /// <returns>By watch, then rule.</returns>
    public static List<RuleOutlook[]> Evaluate(Timeline timeline, IReadOnlyList<Watch> watches)
    {
        var run = timeline.Forecast.Run;
        Dictionary<(int Hours, double ThresholdMm), Criterion> criteria = [];
        (int Hours, double ThresholdMm) KeyOf(AlertRule rule) => (rule.WindowHours ?? run.WindowHours, rule.ThresholdMm);
        foreach (var watch in watches)
        {
            foreach (var rule in watch.Rules)
            {
                var key = KeyOf(rule);
                if (!criteria.ContainsKey(key))
                    criteria[key] = new Criterion(key.Hours, key.ThresholdMm, run.Stations.Count);
                criteria[key].Serve(rule, watch.Stations);
            }
        }

        Parallel.For(0, run.Stations.Count, place =>
            StationEvaluator.Evaluate(timeline, place, [.. criteria.Values.Where(criterion => criterion.IsWanted[place])])
        );

        // Subscriptions to the same stations, such as to all, share the work.
        var areasByStations = new ConcurrentDictionary<string, ConcurrentDictionary<Criterion, AreaOutlook>>();
        RuleOutlook[] OutlooksOf(Watch watch)
        {
            var areas = areasByStations.GetOrAdd(string.Join(',', watch.Stations), _ => []);
            return
            [
                .. from rule in watch.Rules
                let criterion = criteria[KeyOf(rule)]
                let area = areas.GetOrAdd(criterion, _ => new AreaOutlook(criterion, watch.Stations, run.Windows.Count))
                select new RuleOutlook(rule, timeline, criterion, area),
            ];
        }

        return [.. watches.AsParallel().AsOrdered().Select(OutlooksOf)];
    }
}
