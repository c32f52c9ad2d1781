using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A rule's level at a station, in the 6 h to an hour.</summary>
internal sealed record Claim(char Station, AlertRule Rule, int EndHour);

/// <summary>A run's word for a claim.</summary>
/// <param name="Basis">Why it stands: <c>at its trigger</c>, <c>held</c> or <c>unanswered</c>.</param>
internal sealed record Word(Claim Claim, string Source, int RunHour, string Basis);

/// <summary>What a subscriber must know, worked out window by window from the generated members.</summary>
internal sealed class Oracle
{
    private readonly Dictionary<(string Source, int Hour), MadeRun> runs = [];
    private readonly List<Report> reports = [];
    private List<RunView> views = [];
    private List<AlertRule> rules = [];
    private string stations = "";
    private bool hasNewTerms;

    /// <summary>The oracle's only memory, which a restore takes back as it does the ledger.</summary>
    public List<Word> Words { get; set; } = [];

    /// <summary>The end of the last rain that any run or gauge has told of.</summary>
    public int LastRainHour { get; private set; }

    /// <summary>Whether the last evaluation had anything to go on that the one before it had not, apart from the time.</summary>
    public bool HasNews { get; private set; }

    public void Take(MadeRun run)
    {
        runs[(run.Source, run.Hour)] = run;
        foreach (var cell in run.Cells)
            LastRainHour = Math.Max(LastRainHour, Math.Min(cell.LastHour, run.Hour + run.LastLead));
    }

    public void Take(Report report)
    {
        reports.Add(report);
        LastRainHour = Math.Max(LastRainHour, report.EndHour);
    }

    public void Take(Subscribe subscription)
    {
        stations = subscription.Stations;
        rules = subscription.Rules();
        hasNewTerms = true;
    }

    public void Evaluate(double now)
    {
        var before = views;
        views = Current(now).ConvertAll(run => new RunView(run, Earlier(run), reports, now));
        HasNews = hasNewTerms || before.Count != views.Count || !before.Zip(views).All(pair => SaysTheSame(pair.First, pair.Second));
        hasNewTerms = false;

        var old = Words.FindAll(word => word.Claim.EndHour > now && IsWanted(word.Claim));
        var triggered = views.SelectMany(view => Triggered(view, now)).ToList();
        var held =
            from claim in old.Select(word => word.Claim).Distinct()
            from view in views
            where Holds(view, claim)
            select new Word(claim, view.Run.Source, view.Run.Hour, "held");
        var unanswered = old.Where(word => !IsAnswered(word)).Select(word => word with { Basis = "unanswered" });
        Words = [.. triggered.Concat(held).Concat(unanswered).DistinctBy(word => (word.Claim, word.Source, word.RunHour))];
    }

    /// <summary>The ends of the windows to come in which a current run has a rule at its clearing probability or above.</summary>
    public IEnumerable<int> HoldingAt(char station, double now) =>
        from view in views
        from end in view.EndsAfter(now)
        where stations.Contains(station) && rules.Exists(rule => Holds(view, new Claim(station, rule, end)))
        select end;

    /// <summary>Whether every current run is sound, sees all the rain that was ever expected, and has none of it.</summary>
    public bool IsAllDry(double now) =>
        views.Count > 0
        && views.TrueForAll(view => view.Run.IsSound && view.Run.Hour + view.Run.LastLead >= LastRainHour)
        && views.TrueForAll(view => stations.All(at => view.EndsAfter(0).All(end => view.Sees(at, end) && view.IsDry(at, end))))
        && runs.Values.All(run => views.Exists(view => view.Run.Source == run.Source) || run.Hour < views.Min(view => view.Run.Hour))
        && !reports.Exists(report => report.EndHour > now);

    private bool IsWanted(Claim claim) => stations.Contains(claim.Station) && rules.Contains(claim.Rule);

    private bool Holds(RunView view, Claim claim)
    {
        var clear = claim.Rule.ClearProbability ?? claim.Rule.TriggerProbability / 2;
        return view.Reaches(claim.Rule, clear, claim.Station, claim.EndHour, stations);
    }

    private IEnumerable<Word> Triggered(RunView view, double now) =>
        from rule in rules
        from end in view.EndsAfter(now)
        where IsInHorizon(rule, view.Run, end)
        from station in stations
        where view.Reaches(rule, rule.TriggerProbability, station, end, stations)
        select new Word(new Claim(station, rule, end), view.Run.Source, view.Run.Hour, "at its trigger");

    private static bool IsInHorizon(AlertRule rule, MadeRun run, int endHour) => endHour - run.Hour <= (rule.HorizonHours ?? int.MaxValue);

    private bool IsAnswered(Word word)
    {
        var ofSource = views.FindAll(view => view.Run.Source == word.Source);
        var answering = ofSource.Count == 0 ? views : ofSource.FindAll(view => view.Run.Hour >= word.RunHour);
        bool IsItsOwn(MadeRun run) => run.Source == word.Source && run.Hour == word.RunHour;
        return answering.Exists(view => (view.Run.IsSound || IsItsOwn(view.Run)) && view.Sees(word.Claim.Station, word.Claim.EndHour));
    }

    /// <summary>Each source's newest run and its newest sound one, unless three days old or more than a day behind the newest.</summary>
    private List<MadeRun> Current(double now)
    {
        var live = runs.Values.Where(run => now - run.Hour <= 72).OrderByDescending(run => run.Hour).ToList();
        var bySource = live.Where(run => live[0].Hour - run.Hour <= 24).GroupBy(run => run.Source).OrderBy(source => source.Key);
        return [.. bySource.SelectMany(source => source.Take(1).Union(source.Where(run => run.IsSound).Take(1)))];
    }

    private List<MadeRun> Earlier(MadeRun run) =>
        [.. runs.Values.Where(other => other.Source == run.Source && other.Hour < run.Hour).OrderByDescending(other => other.Hour)];

    private bool SaysTheSame(RunView before, RunView after)
    {
        if (before.Run.Source != after.Run.Source || before.Run.IsSound != after.Run.IsSound)
            return false;
        for (var end = after.Run.Hour - 18; end <= LastRainHour; end += 6)
        {
            var entersHorizon = rules.Exists(rule => IsInHorizon(rule, before.Run, end) != IsInHorizon(rule, after.Run, end));
            if (stations.Any(station => !before.Agrees(after, station, end) || (entersHorizon && !after.IsDry(station, end))))
                return false;
        }

        return true;
    }
}
