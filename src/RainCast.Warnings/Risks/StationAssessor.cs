using System.Runtime.InteropServices;
using RainCast.Contracts;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Rules;

namespace RainCast.Warnings.Risks;

/// <summary>
/// Works out one station's risks for one subscription after another: what the gauge has measured, what the timelines raise, what they
/// hold of the risks before, and what they cannot deny. Only one thread may use it.
/// </summary>
/// <param name="views">The station on each timeline that has it, the newest first.</param>
internal sealed class StationAssessor(StationView[] views, EvaluationContext context)
{
    private readonly DateTime now = context.Now;
    private readonly Denial denial = new(views, context);
    private readonly RiskFactory factory = new();

    /// <summary>By the rules' shape, what they found, and the risks before. Most subscriptions come to the same at a station.</summary>
    private readonly Memo<Risk[]> byFindings = new();

    // These are cleared for each subscription. A thousand subscriptions at a thousand stations would make millions of them.
    private readonly List<Outlook> outlooks = [];
    private readonly List<object> findings = [];
    private readonly List<Risk> risks = [];

    /// <summary>That of the rules in <see cref="outlooks"/>. Null while they are incomplete.</summary>
    private object? shape;

    /// <summary>Those of the subscription that was last taken up, for each timeline and rule.</summary>
    public IReadOnlyList<Outlook> Outlooks => outlooks;

    public RiskFactory Factory => factory;

    public IReadOnlyList<StationView> Views => views;

    public void TakeUp(Watch watch)
    {
        // Rules of the same shape have the same criteria, which then need not be looked up again.
        var isSameShape = watch.Shape == shape;
        shape = null;
        if (!isSameShape)
            outlooks.Clear();
        var index = 0;
        foreach (var view in views)
        {
            foreach (var (rule, criterion, area) in watch.QuestionsFor(view.Rain.Timeline))
            {
                if (isSameShape)
                    outlooks[index] = new Outlook(rule, outlooks[index].Station, area);
                else
                    outlooks.Add(new Outlook(rule, view.Of(criterion), area));
                index++;
            }
        }

        shape = watch.Shape;
    }

    public Risk[] Assess(Watch watch, Risk[] before)
    {
        TakeUp(watch);
        var earlier = Standing(before, watch.Rules[0].Level);
        var found = RaisedAndHeld(watch, earlier);
        risks.Clear();
        risks.AddRange(found);
        HoldAtAnotherTime(earlier, watch.HasSameRuns);
        KeepUndenied(earlier);
        AddMeasured(watch.Rules);
        return risks.Count == found.Length ? found : factory.Shared(risks);
    }

    /// <summary>The spells of the subscription that was last taken up that would raise a warning, but for the rules' horizons.</summary>
    public List<Spell> BeyondHorizons() => SpellsOf(outlook => outlook.Distant()).FindAll(spell => !spell.Period.IsOver(now));

    /// <summary>Those that have not lapsed, at no graver a level than the subscription still has a rule for.</summary>
    private Risk[] Standing(Risk[] before, AlertLevel gravest)
    {
        foreach (var risk in before)
        {
            if (!risk.MayStand(now) || risk.Level > gravest)
                return [.. before.Where(one => one.MayStand(now)).Select(one => one.Level > gravest ? one with { Level = gravest } : one)];
        }

        return before;
    }

    private Risk[] RaisedAndHeld(Watch watch, Risk[] earlier)
    {
        findings.Clear();
        findings.Add(watch.Shape);
        foreach (var outlook in outlooks)
        {
            findings.Add(outlook.Triggering());
            if (earlier.Length > 0)
                findings.Add(outlook.Holding());
        }

        foreach (var risk in earlier)
            findings.Add(risk);
        if (byFindings.Find(CollectionsMarshal.AsSpan(findings)) is { } known)
            return known;
        risks.Clear();
        Raise();
        HoldInTheirHours(earlier);
        return byFindings.Add([.. findings], factory.Shared(risks));
    }

    private List<Spell> SpellsOf(Func<Outlook, LikelyTotals[]> find)
    {
        List<Spell> spells = [];
        foreach (var outlook in outlooks)
        {
            foreach (var totals in find(outlook))
                spells.Add(new Spell(outlook, totals));
        }

        return spells;
    }

    private void Raise()
    {
        var spells = SpellsOf(outlook => outlook.Triggering());
        spells.RemoveAll(spell => !spell.Totals.IsAhead);
        foreach (var spell in Spell.Joined(spells, now))
        {
            if (!spell.Period.IsOver(now))
                Add(spell);
            else if (EndsInMeasuredRain(spell))
                Add(spell with { IsGauged = true });
        }
    }

    /// <summary>A total can stay likely after its rain. That raises a warning only if a gauge measured the rain.</summary>
    private bool EndsInMeasuredRain(Spell spell)
    {
        var end = spell.Outlook.Timeline.HourOf(spell.Period.End);
        return spell.Period.End + StormTimes.Runoff > now && spell.Outlook.Station.Rain.GaugeMm(end - 1, end) > 0;
    }

    /// <summary>Below its trigger a rule keeps a level and a time that were reached, and adds to neither.</summary>
    private void HoldInTheirHours(Risk[] earlier)
    {
        var holding = earlier.Length == 0 ? [] : Spell.Joined(SpellsOf(outlook => outlook.Holding()), now);
        foreach (var risk in earlier)
        {
            foreach (var spell in holding)
            {
                if (risk.Evidence.Measured is null && spell.Period.Overlaps(risk.Period))
                    Add(spell.HeldAt(risk.Level).CutTo(risk.Period));
            }
        }
    }

    /// <summary>Where nothing is left of a level, the chance over a day to each side may show the same rain at other hours.</summary>
    /// <param name="hasSameRuns">The same runs are asked about the same span again, so that a warning cannot creep.</param>
    private void HoldAtAnotherTime(Risk[] earlier, bool hasSameRuns)
    {
        foreach (var risk in earlier)
        {
            if (risk.Evidence.Measured is not null || IsLeftNear(risk, risk.Level))
                continue;
            var span = (hasSameRuns ? risk.HeldOver : null) ?? risk.Period.WidenedBy(StormTimes.DrySpell);
            foreach (var outlook in outlooks)
            {
                var level = (AlertLevel)Math.Min((int)risk.Level, (int)outlook.Rule.Level);
                if (!IsLeftNear(risk, level) && outlook.HeldOver(span, risk.Period) is { } spell)
                    Add(spell.HeldAt(level));
            }
        }
    }

    private void KeepUndenied(Risk[] earlier)
    {
        foreach (var risk in earlier)
        {
            if (denial.Undenied(risk, hasMoved: IsLeftNear(risk, risk.Level), outlooks) is { } kept && kept.MayStand(now))
                AddIfNew(kept);
        }
    }

    private void AddMeasured(List<AlertRule> rules)
    {
        foreach (var view in views)
        {
            if (view.Measured is null)
                continue;
            foreach (var measured in rules.SelectMany(view.Measured.Of))
                AddIfNew(measured);
        }
    }

    private bool IsLeftNear(Risk earlier, AlertLevel level)
    {
        foreach (var risk in risks)
        {
            var isOfItsTense = !risk.Period.IsOver(now) || earlier.Period.IsOver(now);
            if (risk.Level >= level && risk.KeptBecause is null && isOfItsTense && risk.Period.IsOneStormWith(earlier.Period))
                return true;
        }

        return false;
    }

    private void AddIfNew(Risk risk)
    {
        if (!risks.Exists(other => StandsFor(other, risk)))
            risks.Add(risk);
    }

    private void Add(Spell spell)
    {
        if (!spell.IsGauged && spell.Period.End + StormTimes.Slack <= now)
            return;
        // Each source's risk is kept apart, since it must stand if that source's next run cannot see the storm.
        var source = spell.Outlook.Timeline.Run.Source;
        foreach (var risk in risks)
        {
            var isAsLasting = risk.IsGauged || !spell.IsGauged;
            if (risk.Level >= spell.Level && risk.Period.Contains(spell.Period) && risk.Evidence.Source == source && isAsLasting)
                return;
        }

        risks.Add(factory.Of(spell));
    }

    /// <summary>Whether one risk says all that another does, and is no easier to take back.</summary>
    private static bool StandsFor(Risk one, Risk other)
    {
        if (one.Level < other.Level || !one.Period.Contains(other.Period) || (other.IsGauged && !one.IsGauged))
            return false;
        if (one.Evidence.Measured is not null || other.Evidence.Measured is not null)
            return one.Evidence.Measured is not null && other.Evidence.Measured is not null;
        var isAsCalibrated = other.CalibratedTime is not { } calibrated || one.CalibratedTime?.Contains(calibrated) == true;
        return one.Evidence.Source == other.Evidence.Source && one.Evidence.Beyond == other.Evidence.Beyond && isAsCalibrated;
    }
}
