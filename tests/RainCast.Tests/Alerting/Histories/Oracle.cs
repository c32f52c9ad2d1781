using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A rule's level at a station, in the step to an hour.</summary>
internal sealed record Claim(char Station, AlertRule Rule, int EndHour);

/// <summary>A run's word for a claim.</summary>
/// <param name="Basis">Why it stands: <c>at its trigger</c>, <c>held</c> or <c>unanswered</c>.</param>
internal sealed record Word(Claim Claim, string Source, int RunHour, bool IsCalibrated, string Basis);

/// <summary>What one subscriber must know, worked out step by step from the generated members and readings.</summary>
internal sealed class Oracle(Weather weather)
{
    /// <summary>The product rounds its amounts, so a total this near a threshold may fall on either side.</summary>
    public const double RoundingMm = 0.1;

    private List<RunView> viewsBefore = [];
    private int? damagedDayBefore;
    private bool hasNewTerms;

    public List<AlertRule> Rules { get; private set; } = [];

    public string Stations { get; private set; } = "";

    /// <summary>The oracle's only memory, which a restore takes back as it does the ledger.</summary>
    public List<Word> Words { get; set; } = [];

    /// <summary>Whether the last evaluation had anything to go on that the one before it had not, apart from the time.</summary>
    public bool HasNews { get; private set; }

    private List<RunView> Views => weather.Views;

    private double Now => weather.Now;

    public static double ClearOf(AlertRule rule) => rule.ClearProbability ?? rule.TriggerProbability / 2;

    public static int HoursOf(AlertRule rule, RunView view) => rule.WindowHours ?? view.Run.WindowHours;

    public void Take(Subscribe subscription)
    {
        Stations = subscription.Stations;
        Rules = subscription.Rules();
        hasNewTerms = true;
    }

    public void Evaluate()
    {
        HasNews = hasNewTerms
            || viewsBefore.Count != Views.Count
            || (weather.DamagedDay ?? damagedDayBefore) is not null
            || weather.Reports.Exists(report => report.Mm > 0)
            || !viewsBefore.Zip(Views).All(pair => SaysTheSame(pair.First, pair.Second));
        hasNewTerms = false;
        viewsBefore = Views;
        damagedDayBefore = weather.DamagedDay;

        var old = Words.FindAll(
            word => word.Claim.EndHour > Now && Stations.Contains(word.Claim.Station) && Rules.Contains(word.Claim.Rule)
        );
        var triggered =
            from view in Views
            from rule in Rules
            from end in view.Ends(Now, view.Run.Hour + (rule.HorizonHours ?? 1000))
            from station in Stations
            let claim = new Claim(station, rule, end)
            where Reaches(view, claim, rule.TriggerProbability)
            select WordOf(view, claim, "at its trigger");
        var held =
            from claim in old.Select(word => word.Claim).Distinct()
            from view in Views
            where Reaches(view, claim, ClearOf(claim.Rule))
            select WordOf(view, claim, "held");
        var unanswered = old.Where(word => !IsAnswered(word)).Select(word => word with { Basis = "unanswered" });
        Words = [.. triggered.Concat(held).Concat(unanswered).DistinctBy(word => (word.Claim, word.Source, word.RunHour))];
    }

    /// <summary>The rules that a station's readings have passed, with heavy rain in the last day.</summary>
    public IEnumerable<AlertRule> PassedAt(char station, int windowHours) =>
        from rule in Rules
        let hours = rule.WindowHours ?? windowHours
        from report in weather.Reports
        where report.Stations.Contains(station) && weather.Stations.Contains(station) && report.EndHour > Now - 24
        let readingHours = Math.Max(1, report.Minutes / 60)
        let leastMm = Math.Max(
            weather.MeasuredMm(station, report.EndHour - hours, report.EndHour), report.Mm * Math.Min(1.0, (double)hours / readingHours)
        )
        where leastMm > rule.ThresholdMm + RoundingMm && report.Mm / readingHours >= rule.ThresholdMm / hours
        select rule;

    /// <summary>Whether every current run is sound and raw or calibrated throughout, sees a day past all rain, and has none.</summary>
    public bool IsAllDry() =>
        Views.Count > 0
        && weather is { DamagedDay: null, HasOnlyCurrentSources: true }
        && !weather.Reports.Exists(report => report.Mm > 0)
        && !Words.Exists(word => word.Basis == "unanswered")
        && Views.TrueForAll(
            view => view.Run is { IsSound: true, LostMembers: 0 } && view.Run.Hour + view.Run.LastLead >= weather.LastRainHour + 24
        )
        && Views.TrueForAll(view => Stations.All(at => view.Ends(Now - 54).All(end => IsSeenDry(view, at, end))));

    private static Word WordOf(RunView view, Claim claim, string basis)
    {
        var run = view.RunOf(claim.Station, claim.EndHour);
        var runHour = run.Source == view.Run.Source ? run.Hour : view.Run.Hour;
        return new Word(claim, view.Run.Source, runHour, view.IsCalibrated(claim.Station, claim.EndHour), basis);
    }

    private bool IsSeenDry(RunView view, char station, int end) =>
        view.MeanMm(station, end) == 0
        && (end <= Now || (view.RunOf(station, end) == view.Run && (view.IsCalibrated(station, end) || !weather.HasModel)));

    /// <summary>Whether a rule is at a probability for the total that ends with a step, and the step has its share of that rain.</summary>
    private bool Reaches(RunView view, Claim claim, double probability)
    {
        var (station, rule, end) = claim;
        var hours = HoursOf(rule, view);
        var meanMm = view.MeanMm(station, end);
        if (meanMm == 0 || meanMm / view.Run.StepHours < probability * rule.ThresholdMm / hours / EndsWithin(rule, view))
            return false;
        double Share(string stations, params IEnumerable<int> ends) => view.Share(stations, ends, hours, rule.ThresholdMm + RoundingMm);
        var here = Share($"{station}", end);
        // A rule of any station must name at least the likeliest one.
        if (rule.AnyStation)
            return Share(Stations, end) >= probability && Stations.All(other => Share($"{other}", end) <= here);
        if (here >= probability || here * EndsWithin(rule, view) < probability)
            return here >= probability;
        var within = rule.WithinHours.GetValueOrDefault();
        return view.Ends(Math.Max(Now, end - within), end).Any(first => Share($"{station}", view.Ends(first - 1, first + within - 1)) >= probability);
    }

    private static int EndsWithin(AlertRule rule, RunView view) => (rule.WithinHours ?? view.Run.StepHours) / view.Run.StepHours;

    private bool IsAnswered(Word word)
    {
        var (station, _, end) = word.Claim;
        if (weather.DamagedDay is { } day && end < 24 * (day + 2) && end > 24 * (day - 1))
            return false;
        var ofSource = Views.FindAll(view => view.Run.Source == word.Source);
        var answering = ofSource.Count == 0 ? Views : ofSource.FindAll(view => view.Run.Hour >= word.RunHour);
        bool IsItsOwn(MadeRun run) => run.Source == word.Source && run.Hour == word.RunHour;
        return answering.Exists(view =>
            (view.Run.IsSound || IsItsOwn(view.Run))
            && view.RunOf(station, end) == view.Run
            && (!word.IsCalibrated || view.IsCalibrated(station, end))
        );
    }

    private bool SaysTheSame(RunView before, RunView after)
    {
        var (one, other) = (before.Run, after.Run);
        if ((one.Source, one.IsSound, one.LostMembers, one.Stations) != (other.Source, other.IsSound, other.LostMembers, other.Stations))
            return false;
        for (var end = other.Hour - 48; end <= weather.LastRainHour + 24; end += other.StepHours)
        {
            var entersHorizon = Rules.Exists(rule => end - one.Hour > rule.HorizonHours && end - other.Hour <= rule.HorizonHours);
            bool IsWet(char station) => after.TotalsMm(station, end, 48).Max() > 0;
            if (Stations.Any(station => !before.Agrees(after, station, end) || (entersHorizon && IsWet(station))))
                return false;
        }

        return true;
    }
}
