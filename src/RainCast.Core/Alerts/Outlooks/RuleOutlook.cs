using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Outlooks;

/// <summary>Which of a rule's spells are asked for.</summary>
internal enum SpellKind
{
    /// <summary>At the trigger, within the horizon. It raises a warning.</summary>
    Triggering,

    /// <summary>At the trigger, beyond the horizon.</summary>
    Distant,

    /// <summary>At the clearing probability or above, at any lead. It only keeps a warning.</summary>
    Holding,
}

/// <summary>What one run says of one rule at a set of stations.</summary>
public sealed class RuleOutlook
{
    // No single station need reach the trigger of a rule of any station. So it counts with this share of the likeliest one's chance.
    private const double ShareToJoin = 0.25;
    private const double ShareToStay = 0.1;

    /// <summary>A window at either end with less than this share of the wettest one's rain is not part of a spell's time.</summary>
    private const double LeastShareOfPeak = 0.15;

    private readonly Timeline timeline;
    private readonly Criterion criterion;
    private readonly AreaOutlook area;
    private readonly int windowsInHorizon;

    internal RuleOutlook(AlertRule rule, Timeline timeline, Criterion criterion, AreaOutlook area)
    {
        Rule = rule;
        this.timeline = timeline;
        this.criterion = criterion;
        this.area = area;
        windowsInHorizon = timeline.Forecast.Run.Windows.Count(window => !(window.LeadHours > rule.HorizonHours));
    }

    public AlertRule Rule { get; }

    public int WindowHours => criterion.Hours;

    /// <summary>The rule's probability over all the stations, for the total that ends with a window.</summary>
    public double ProbabilityIn(int window) => Rule.AnyStation ? area.AtAnyStation[window] : area.AtLikeliestStation[window];

    /// <summary>The highest probability at a station of a total that has some of this period in it and is not over.</summary>
    internal double HighestAt(int place, Period period)
    {
        if (criterion.Outlooks[place] is not { } station)
            return 0;
        var highest = 0.0;
        foreach (var (window, last) in timeline.Periods.Index())
        {
            if (!last.IsOver(timeline.Now) && TotalEndingWith(window).Overlaps(period))
                highest = Math.Max(highest, Rule.AnyStation ? area.AtAnyStation[window] : station.Probabilities[window]);
        }

        return highest;
    }

    internal Period TotalEndingWith(int window) => new(timeline.Periods[window].End.AddHours(-WindowHours), timeline.Periods[window].End);

    /// <summary>Each unbroken stretch of windows in which the station's probability is high enough.</summary>
    internal Spell[] SpellsAt(int place, SpellKind kind)
    {
        var least = kind == SpellKind.Holding ? Rule.HoldProbability : Rule.TriggerProbability;
        if (criterion.Outlooks[place] is not { } station || (!Rule.AnyStation && station.Highest < least))
            return [];
        var from = kind == SpellKind.Distant ? windowsInHorizon : 0;
        var until = kind == SpellKind.Triggering ? windowsInHorizon : station.Probabilities.Length;
        if (Rule.AnyStation)
            return Spells(station, AsPartOfArea(station, least, kind == SpellKind.Holding ? ShareToStay : ShareToJoin), least, from, until);

        var key = (station.WindowsBelow(least), from, until, Rule.Level);
        return station.Spells.TryGetValue(key, out var known)
            ? known
            : station.Spells.GetOrAdd(key, Spells(station, station.Probabilities, least, from, until));
    }

    private Spell[] Spells(StationOutlook station, double[] probabilities, double least, int from, int until)
    {
        List<Spell> spells = [];
        for (var window = from; window < until; window++)
        {
            if (probabilities[window] < least)
                continue;
            var first = window;
            while (window + 1 < until && probabilities[window + 1] >= least)
                window++;
            var lastAtAnyLead = window;
            while (lastAtAnyLead + 1 < probabilities.Length && probabilities[lastAtAnyLead + 1] >= least)
                lastAtAnyLead++;
            spells.Add(new Spell(this, station, WetTime(station, first, window, lastAtAnyLead), Likeliest(station, first, window)));
        }

        return [.. spells];
    }

    /// <summary>The area's probability where the station has a real part in it, and 0 elsewhere.</summary>
    private double[] AsPartOfArea(StationOutlook station, double least, double share)
    {
        var probabilities = new double[station.Probabilities.Length];
        for (var window = 0; window < probabilities.Length; window++)
        {
            if (station.Probabilities[window] >= Math.Min(least, share * area.AtLikeliestStation[window]))
                probabilities[window] = area.AtAnyStation[window];
        }

        return probabilities;
    }

    // Every 72 h total around a 6 h storm passes the threshold, and together they span six days. So dry ends are cut off.
    private Period WetTime(StationOutlook station, int first, int last, int lastAtAnyLead)
    {
        var periods = timeline.Periods;
        var meansMm = station.Rain.MeansMm;
        var firstPart = FirstPartOf(first);

        // The window that takes the total past the threshold stays, however little it adds.
        var firstWet = firstPart;
        var wetAtStartMm = LeastWetMm(meansMm, firstPart, last);
        while (firstWet < first && meansMm[firstWet] < wetAtStartMm)
            firstWet++;

        // The end is judged by the last total alone. Beside a heavy storm before it, a less likely one would pass for drizzle.
        var wetAtEndMm = LeastWetMm(meansMm, FirstPartOf(last), last);
        // Where the horizon cuts the spell short, the total that is free of the heavy storm may lie beyond it.
        for (var later = last + 1; later <= lastAtAnyLead; later++)
            wetAtEndMm = Math.Min(wetAtEndMm, LeastWetMm(meansMm, FirstPartOf(later), later));

        var passedBeforeTimeline = firstPart == 0;
        var lastWet = last;
        var isSingle = firstPart == first;
        while (!isSingle && lastWet > (passedBeforeTimeline ? firstWet : first) && meansMm[lastWet] < wetAtEndMm)
            lastWet--;
        return new Period(periods[firstWet].Start, periods[lastWet].End);
    }

    /// <summary>The first window of the total that ends with this one.</summary>
    private int FirstPartOf(int window)
    {
        var start = TotalEndingWith(window).Start;
        var part = window;
        while (part > 0 && timeline.Periods[part - 1].Start >= start)
            part--;
        return part;
    }

    /// <summary>The least rain that counts beside that of these windows.</summary>
    private double LeastWetMm(double[] meansMm, int first, int last)
    {
        var peakMm = 0.0;
        for (var part = first; part <= last; part++)
            peakMm = Math.Max(peakMm, meansMm[part]);
        // Rain at the rate that would pass the threshold by itself is never too light to count.
        var steadyMm = Rule.ThresholdMm * timeline.Forecast.Run.WindowHours / WindowHours;
        return Math.Min(LeastShareOfPeak * peakMm, steadyMm);
    }

    /// <summary>Of those that are still to end, if there are any.</summary>
    private int Likeliest(StationOutlook station, int first, int last)
    {
        var likeliest = first;
        for (var window = first + 1; window <= last; window++)
        {
            if (timeline.Periods[likeliest].IsOver(timeline.Now) || station.Probabilities[window] > station.Probabilities[likeliest])
                likeliest = window;
        }

        return likeliest;
    }
}
