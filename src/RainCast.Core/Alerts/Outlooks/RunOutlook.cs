using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;
using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>What one run says of all of one subscription's rules and stations.</summary>
public sealed class RunOutlook(RunSummary run, Timeline timeline, int[] places, RuleOutlook[] rules)
{
    public RunSummary Run => run;

    internal IEnumerable<Risk> Risks(SpellKind kind) => places.SelectMany(place => RisksAt(place, kind));

    internal List<Risk> RisksAt(string stationId, SpellKind kind) => timeline.PlaceOf(stationId) is { } place ? RisksAt(place, kind) : [];

    /// <summary>Whether this run, by saying nothing of a risk, says that it has gone.</summary>
    internal bool CouldSee(Risk risk)
    {
        var isItsOwn = risk.Evidence.Source == run.Source && risk.Evidence.RunTime == run.RunTime;
        if (!(run.IsSound() || isItsOwn) || timeline.PlaceOf(risk.Station.Id) is not { } place)
            return false;
        var rain = timeline.At(place);
        return risk.Evidence.WindowHours % run.WindowHours == 0
            && rain.Knows(risk.Period)
            && (!risk.Evidence.Calibrated || rain.IsCalibrated(risk.Period));
    }

    /// <summary>What is left of the probability of an alert's criterion, at its stations and in its time.</summary>
    internal double Remaining(ExtremeRainAlert alert)
    {
        var probabilities =
            from rule in rules
            where rule.WindowHours == alert.WindowHours && rule.Rule.ThresholdMm == alert.ThresholdMm
            where rule.Rule.AnyStation == alert.AnyStation
            from station in alert.Stations
            select timeline.PlaceOf(station.StationId) is { } place ? rule.HighestAt(place, Period.Between(alert.Start, alert.End)) : 0;
        return probabilities.DefaultIfEmpty().Max();
    }

    private List<Risk> RisksAt(int place, SpellKind kind)
    {
        List<Spell> spells = [];
        foreach (var rule in rules)
            rule.AddSpells(place, kind, spells);
        return spells.Count == 0 ? [] : Spell.Joined(spells, timeline.Now).ConvertAll(spell => spell.ToRisk(run));
    }
}
