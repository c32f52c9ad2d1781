namespace RainCast.Tests.Alerting.Histories;

/// <summary>The runs and readings of a history, as the oracle reads them.</summary>
internal sealed class Weather
{
    private readonly Dictionary<(string Source, int Hour), MadeRun> runs = [];
    private readonly List<Report> reports = [];

    /// <summary>The day whose readings cannot be read.</summary>
    public int? DamagedDay { get; set; }

    public List<RunView> Views { get; private set; } = [];

    public double Now { get; private set; }

    /// <summary>The end of the last rain that any run or gauge has told of.</summary>
    public int LastRainHour { get; private set; }

    /// <summary>Those that can be read.</summary>
    public List<Report> Reports => reports.FindAll(report => report.EndHour / 24 != DamagedDay);

    /// <summary>The stations that the gauges count at: those of the current runs, or else of the last.</summary>
    public string Stations =>
        Views.Count > 0 ? string.Concat(Views.Select(view => view.Run.Stations)) : runs.Values.MaxBy(run => run.Hour)?.Stations ?? "";

    public bool HasOnlyCurrentSources => runs.Values.All(run => Views.Exists(view => view.Run.Source == run.Source));

    public bool HasModel => runs.Values.Any(run => run.Model is not null);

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

    public void Look(double now)
    {
        Now = now;
        Views = Current().ConvertAll(run => new RunView(run, Others(run), Reports, now));
    }

    /// <summary>The rain of a station's readings that lie wholly within a span.</summary>
    public double MeasuredMm(char station, double startHour, double endHour) =>
        (
            from report in Reports
            where report.Stations.Contains(station)
            from reading in report.Readings()
            where reading.EndMinute - report.Minutes >= 60 * startHour - 0.01 && reading.EndMinute <= 60 * endHour + 0.01
            select (double)reading.Mm
        ).Sum();

    /// <summary>Each source's newest run and its newest sound one, unless three days old or more than a day behind the newest.</summary>
    private List<MadeRun> Current()
    {
        var live = runs.Values.Where(run => Now - run.Hour <= 72).OrderByDescending(run => run.Hour).ToList();
        var bySource = live.Where(run => live[0].Hour - run.Hour <= 24).GroupBy(run => run.Source).OrderBy(source => source.Key);
        return [.. bySource.SelectMany(source => source.Take(1).Union(source.Where(run => run.IsSound).Take(1)))];
    }

    private List<MadeRun> Others(MadeRun run) =>
        [
            .. runs.Values.Where(other => other.Source != run.Source || other.Hour < run.Hour)
                .OrderBy(other => other.Source != run.Source)
                .ThenByDescending(other => other.Hour),
        ];
}
