using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>The oracle's reading of one current run. It counts members, and uses none of the product's working.</summary>
internal sealed class RunView
{
    private const int LongestTotalHours = 24;
    private const double DrizzleShareOfPeak = 0.15;

    private readonly Dictionary<(char Station, int EndHour), float[]> rainMm = [];
    private readonly HashSet<(char Station, int EndHour)> forecast = [];

    /// <param name="earlier">Of the same source, the newest first.</param>
    public RunView(MadeRun run, List<MadeRun> earlier, List<Report> reports, double now)
    {
        Run = run;
        foreach (var station in run.Stations)
        {
            for (var end = run.Hour - LongestTotalHours + 6; end <= run.Hour + run.LastLead; end += 6)
            {
                var membersMm = run.MembersMm(station, end);
                var hasBegun = end - 6 < now;
                if (membersMm is null && hasBegun)
                    membersMm = earlier.Select(other => other.MembersMm(station, end)).FirstOrDefault(lent => lent is not null);
                if (membersMm is not null)
                    forecast.Add((station, end));
                var report = reports.FindLast(report => report.Stations.Contains(station) && report.EndHour == end);
                rainMm[(station, end)] = WithGauge(membersMm ?? new float[MadeRun.Members], report);
            }
        }
    }

    public MadeRun Run { get; }

    public IEnumerable<int> EndsAfter(double hour) =>
        Enumerable.Range(1, Run.LastLead / 6).Select(window => Run.Hour + 6 * window).Where(end => end > hour);

    public bool Sees(char station, int endHour) => forecast.Contains((station, endHour));

    public bool IsDry(char station, int endHour) => !Array.Exists(MembersMm(station, endHour), mm => mm > 0);

    public bool Agrees(RunView other, char station, int endHour) =>
        Sees(station, endHour) == other.Sees(station, endHour)
        && MembersMm(station, endHour).AsSpan().SequenceEqual(other.MembersMm(station, endHour));

    /// <summary>Whether a rule is at a probability at a station, for rain in the window that ends at an hour.</summary>
    public bool Reaches(AlertRule rule, double probability, char station, int endHour, string subscribed)
    {
        if (IsDry(station, endHour))
            return false;
        var hours = rule.WindowHours ?? 6;
        double Share(string stations, int lastEnd, int span) => SharePassing(stations, lastEnd, span, rule.ThresholdMm);
        var here = Share($"{station}", endHour, hours);
        // A rule of any station must name at least the likeliest one.
        if (rule.AnyStation)
            return Share(subscribed, endHour, hours) >= probability && subscribed.All(other => Share($"{other}", endHour, hours) <= here);
        if (here < probability)
            return false;

        // A total stays high after its rain is over, and drizzle does not prolong a storm. So the window must have a part of its own.
        bool Passes(int lastEnd, int span) => Share($"{station}", lastEnd, span) >= probability;
        bool Completes(int span) => Passes(endHour, span) && !Passes(endHour - 6, span - 6);
        var isFirstToPass = Completes(hours) && !Passes(endHour - 6, hours);
        var isAtRulesRate = MembersMm(station, endHour).Average() >= rule.ThresholdMm * 6 / hours;
        var spans = Enumerable.Range(1, hours / 6).Select(windows => 6 * windows);
        return isFirstToPass || isAtRulesRate || spans.Any(span => Completes(span) && !IsDrizzle(station, endHour, span));
    }

    private bool IsDrizzle(char station, int endHour, int hours)
    {
        var meansMm = Enumerable.Range(0, hours / 6).Select(before => MembersMm(station, endHour - 6 * before).Average()).ToList();
        return meansMm[0] < DrizzleShareOfPeak * meansMm.Max();
    }

    private static float[] WithGauge(float[] membersMm, Report report) =>
        report switch
        {
            null => membersMm,
            { Hours: 6 } => Array.ConvertAll(membersMm, _ => report.Mm),
            _ => Array.ConvertAll(membersMm, mm => Math.Max(mm, report.Mm + mm * (6 - report.Hours) / 6)),
        };

    private float[] MembersMm(char station, int endHour) => rainMm.GetValueOrDefault((station, endHour)) ?? new float[MadeRun.Members];

    private double SharePassing(string stations, int endHour, int hours, double thresholdMm)
    {
        var passes = new bool[MadeRun.Members];
        foreach (var station in stations)
        {
            var totalsMm = new float[MadeRun.Members];
            for (var end = endHour; end > endHour - hours; end -= 6)
            {
                var membersMm = MembersMm(station, end);
                for (var member = 0; member < MadeRun.Members; member++)
                    totalsMm[member] += membersMm[member];
            }

            for (var member = 0; member < MadeRun.Members; member++)
                passes[member] |= totalsMm[member] > thresholdMm;
        }

        return (double)passes.AsSpan().Count(true) / MadeRun.Members;
    }
}
