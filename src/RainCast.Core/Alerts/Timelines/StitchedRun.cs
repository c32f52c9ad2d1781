using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;

namespace RainCast.Core.Alerts.Timelines;

/// <summary>Gives a run the rain that it lacks in windows that have begun, from the last earlier run that had it.</summary>
internal static class StitchedRun
{
    /// <summary>The result has every window from the look-back to the run's end. Those that no run has are there, with no values.</summary>
    /// <param name="earlier">The best first.</param>
    public static RunForecast Of(RunForecast forecast, IReadOnlyList<RunForecast> earlier, int lookBackHours, DateTime now)
    {
        var run = forecast.Run;
        var own = run.Windows.Index().ToDictionary(window => window.Item.LeadHours, window => window.Index);
        int[] members = [.. run.Windows.SelectMany(window => window.Members).Distinct().Order()];
        var lenders = earlier.Where(other => other.Run.WindowHours == run.WindowHours).Select(other => new Lender(other, run)).ToList();

        List<EnsembleWindow> windows = [];
        List<ParametricRain?[]> calibrated = [];
        foreach (var lead in Leads(run, lookBackHours))
        {
            // A gap in the future stays a gap: a storm that has moved would count twice.
            var hasBegun = lead < run.WindowHours || run.RunTime.AddHours(lead - run.WindowHours) < now;
            if (own.TryGetValue(lead, out var index))
            {
                // The run itself is shared, so only a copy may be filled.
                windows.Add(hasBegun ? RainOf(run, run.Windows[index]) : run.Windows[index]);
                calibrated.Add(hasBegun ? [.. forecast.Calibrated[index]] : forecast.Calibrated[index]);
            }
            else
            {
                windows.Add(new EnsembleWindow(lead, members, run.IndexOf(EnsembleRun.Rain) + 1, run.Stations.Count));
                calibrated.Add(new ParametricRain?[run.Stations.Count]);
            }

            foreach (var lender in hasBegun ? lenders : [])
                lender.Fill(windows[^1], calibrated[^1]);
        }

        return new RunForecast(run with { Windows = windows }, [.. calibrated]);
    }

    private static EnsembleWindow RainOf(EnsembleRun run, EnsembleWindow window)
    {
        var copy = new EnsembleWindow(window.LeadHours, window.Members, run.IndexOf(EnsembleRun.Rain) + 1, run.Stations.Count);
        window.Values.AsSpan(0, copy.Values.Length).CopyTo(copy.Values);
        return copy;
    }

    private static SortedSet<int> Leads(EnsembleRun run, int lookBackHours)
    {
        var stride = new WindowPlan(run.WindowHours).StrideHours;
        SortedSet<int> leads = [.. run.Windows.Select(window => window.LeadHours)];
        for (var lead = leads.Max; lead > -lookBackHours; lead -= stride)
            leads.Add(lead);
        return leads;
    }

    private sealed class Lender(RunForecast from, EnsembleRun to)
    {
        private readonly Dictionary<string, int> places = from.Run.Stations.Index().ToDictionary(s => s.Item.Id, s => s.Index);

        /// <summary>Gives the stations that still lack values those of this run.</summary>
        public void Fill(EnsembleWindow window, ParametricRain?[] calibrated)
        {
            var lent = from.Run.Windows.ToList().FindIndex(other => from.Run.EndOf(other) == to.EndOf(window));
            if (lent < 0)
                return;
            foreach (var (place, station) in to.Stations.Index())
            {
                var values = window.At(to.IndexOf(EnsembleRun.Rain), place);
                if (HasAny(values) || !places.TryGetValue(station.Id, out var lentPlace))
                    continue;
                var membersMm = from.Run.RainMm(from.Run.Windows[lent], lentPlace);
                if (membersMm.Length == 0)
                    continue;
                // The runs may differ in size, so members are taken evenly.
                for (var member = 0; member < values.Length; member++)
                    values[member] = membersMm[member * membersMm.Length / values.Length];
                calibrated[place] = from.Calibrated[lent][lentPlace];
            }
        }

        private static bool HasAny(Span<float> values)
        {
            foreach (var value in values)
            {
                if (!float.IsNaN(value))
                    return true;
            }

            return false;
        }
    }
}
