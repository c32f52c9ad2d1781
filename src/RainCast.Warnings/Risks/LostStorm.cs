using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Risks;

/// <summary>
/// Looks for an incident's storm when none of its stations is at risk any more. The storm has not gone while a rule holds around the
/// times that were told, or at another station, or while it has only slipped past the horizon.
/// </summary>
internal sealed class LostStorm(ExtremeRainAlert told, ExtremeRainAlert current, IReadOnlyList<Period> knownDistant, DateTime now)
{
    private readonly Lock gate = new();
    private readonly Period time = told.Time().SpanWith(current.Time());
    private readonly HashSet<string> stationIds = [.. told.Stations.Concat(current.Stations).Select(station => station.StationId)];
    private readonly List<Risk> held = [];
    private readonly List<Risk> slipped = [];

    public Guid IncidentId => told.IncidentId;

    /// <summary>False if the subscription has none of the incident's stations any more.</summary>
    public bool IsAsked { get; private set; }

    /// <summary>Whether a rule's chance is still high at one of its stations, by rain that has passed.</summary>
    public bool HasFallen { get; private set; }

    /// <summary>Whether one of its stations has readings in its time that are not believed.</summary>
    public bool DoubtsReadings { get; private set; }

    /// <summary>The highest chance of the last alert's own criterion at its stations, over its time and a day to each side.</summary>
    public double ChanceLeft { get; private set; }

    /// <summary>Several threads may look at once, each at its own station.</summary>
    public void LookAt(string stationId, StationAssessor station)
    {
        var isItsOwn = stationIds.Contains(stationId);
        var span = isItsOwn ? time.WidenedBy(StormTimes.DrySpell) : time;
        var holding = station.Outlooks.Select(outlook => outlook.HeldOver(span, time)?.HeldAt(current.Level)).OfType<Spell>();
        var heldHere = holding.Where(spell => !spell.Period.IsOver(now)).Select(station.Factory.Of).ToList();
        var slippedHere = station.BeyondHorizons().Where(spell => CouldBeIt(spell.Period)).Select(station.Factory.Of).ToList();
        var chances = (isItsOwn ? station.Outlooks : []).Select(outlook => (outlook, outlook.ChanceIn(span))).ToList();
        lock (gate)
        {
            held.AddRange(heldHere);
            slipped.AddRange(slippedHere);
            IsAsked |= isItsOwn;
            DoubtsReadings |= isItsOwn && station.Views.Any(view => view.Rain.Gauge?.DoubtIn(time) is not null);
            foreach (var (outlook, chance) in chances)
            {
                HasFallen |= chance >= outlook.Rule.HoldProbability;
                if (outlook.Station.Criterion == new Criterion(told.WindowHours, told.ThresholdMm))
                    ChanceLeft = Math.Max(ChanceLeft, chance);
            }
        }
    }

    /// <summary>Where the storm is now. Empty if it has gone.</summary>
    public IEnumerable<Risk> Found()
    {
        if (time.IsOver(now))
            return [];
        var nearest = StormTimes.Storms(slipped.Select(risk => risk.Period)).FirstOrDefault();
        var found = held.Count > 0 ? held : slipped.FindAll(risk => nearest.Contains(risk.Period));
        return found.OrderBy(risk => risk.Station.Id, StringComparer.Ordinal);
    }

    /// <summary>A storm that was already known beyond the horizon is another one.</summary>
    private bool CouldBeIt(Period distant) =>
        time.CouldMoveTo(distant) && !knownDistant.Any(known => known.IsOneStormWith(distant) && !known.IsOneStormWith(time));
}
