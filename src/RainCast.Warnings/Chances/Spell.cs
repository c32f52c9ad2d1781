using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Warnings.Chances;

/// <summary>A time in which one rule's chance is high enough at one station.</summary>
internal sealed record Spell(Outlook Outlook, LikelyTotals Totals)
{
    /// <summary>The rule's, or a milder one that the rule only holds.</summary>
    public AlertLevel Level { get; init; } = Outlook.Rule.Level;

    /// <summary>That of its totals, unless it has been joined to another or cut to a warning's hours.</summary>
    public Period Period { get; init; } = Totals.Period;

    /// <summary>The end of its wettest total.</summary>
    public int Wettest { get; init; } = Totals.Wettest;

    /// <summary>Set if it was found by the chance over this span around a warning.</summary>
    public Period? HeldOver { get; init; }

    /// <summary>Its rain is over, and the gauge has measured the last of it.</summary>
    public bool IsGauged { get; init; }

    /// <summary>Leaves one for each timeline, level and unbroken time, with the figures of the rule that says it best.</summary>
    /// <param name="spells">By timeline, and then the gravest first. The result is in the same order, and in the same list.</param>
    public static List<Spell> Joined(List<Spell> spells, DateTime now)
    {
        for (var one = 0; one < spells.Count; one++)
        {
            for (var other = one + 1; other < spells.Count && spells[one].IsAlike(spells[other]); other++)
            {
                if (!spells[one].Period.Touches(spells[other].Period))
                    continue;
                var otherLeads = spells[other].SaysMoreThan(spells[one], now);
                spells[one] = otherLeads ? spells[other].With(spells[one]) : spells[one].With(spells[other]);
                spells.RemoveAt(other);
                // The longer time may now touch one that was passed over.
                other = one;
            }
        }

        return spells;
    }

    public Spell HeldAt(AlertLevel level) => Level > level ? this with { Level = level } : this;

    /// <summary>The part in a warning's hours, with the figures of the totals that end in them where it has any.</summary>
    public Spell CutTo(Period warned)
    {
        if (warned.Contains(Period))
            return this;
        var period = Period.SharedWith(warned);
        var ends = Totals.Ends.SharedWith(Outlook.Station.EndsIn(period));
        return ends.IsEmpty ? this with { Period = period } : new Spell(Outlook, Outlook.Station.Totals(ends, period)) { Level = Level };
    }

    private Spell With(Spell other)
    {
        var station = Outlook.Station;
        var isComparable = other.Outlook.Station == station && other.Wettest >= Outlook.Timeline.FirstAhead;
        var isWetter = isComparable && station.TotalAt(other.Wettest).MeanMm > station.TotalAt(Wettest).MeanMm;
        if (!isWetter && Period.Contains(other.Period))
            return this;
        return this with { Period = Period.SpanWith(other.Period), Wettest = isWetter ? other.Wettest : Wettest };
    }

    private bool IsAlike(Spell other) => Level == other.Level && Outlook.Station.Rain == other.Outlook.Station.Rain;

    /// <summary>Rain that is still to come says more, then the likelier total, then the shorter one.</summary>
    private bool SaysMoreThan(Spell other, DateTime now)
    {
        const double SameChance = 0.005;
        if (Period.IsOver(now) != other.Period.IsOver(now))
            return other.Period.IsOver(now);
        var likelier = Totals.Chance - other.Totals.Chance;
        return Math.Abs(likelier) > SameChance ? likelier > 0 : Outlook.Station.Criterion.Hours < other.Outlook.Station.Criterion.Hours;
    }
}
