namespace RainCast.Tests.Alerting.Histories;

/// <summary>The oracle's reading of one current run. It adds up members hour by hour, and uses none of the product's working.</summary>
internal sealed class RunView
{
    private const int HoursBack = 72;

    private readonly Dictionary<(char Station, int EndHour), (MadeRun Run, float[] MembersMm)> steps = [];
    private readonly Dictionary<(char Station, int EndHour), double> gaugeMm = [];
    private readonly Dictionary<(char Station, int EndHour, int Hours), double[]> totalsMm = [];
    private readonly double now;

    /// <param name="others">The runs that may fill in for it, the best first.</param>
    public RunView(MadeRun run, List<MadeRun> others, List<Report> reports, double now)
    {
        Run = run;
        this.now = now;
        var carrying = others.Where(other => other.Source == run.Source && run.Hour - other.Hour <= 24).Prepend(run).ToList();
        LastHour = carrying.Max(other => other.Hour + other.LastLead);
        foreach (var station in run.Stations)
        {
            for (var end = run.Hour - HoursBack; end <= LastHour; end += run.StepHours)
            {
                var hasBegun = end <= run.Hour || end - run.StepHours < now;
                var givers = hasBegun ? others.Prepend(run) : carrying.Where(other => other.Hour + other.LastLead >= end).Take(1);
                if (givers.FirstOrDefault(other => other.MembersMm(station, end) is not null) is { } giver)
                    steps[(station, end)] = (giver, giver.MembersMm(station, end));
            }

            foreach (var report in reports.Where(report => report.Stations.Contains(station)))
                Take(station, report);
        }
    }

    public MadeRun Run { get; }

    public int LastHour { get; }

    /// <summary>The ends of its steps in a span.</summary>
    public IEnumerable<int> Ends(double after, double upTo = double.PositiveInfinity)
    {
        for (var end = Run.Hour - HoursBack; end <= Math.Min(LastHour, upTo); end += Run.StepHours)
        {
            if (end > after)
                yield return end;
        }
    }

    /// <summary>The run that the step to an hour is from. Null if none has it.</summary>
    public MadeRun RunOf(char station, int endHour) => steps.GetValueOrDefault((station, endHour)).Run;

    public double GaugeMm(char station, int endHour, int hours) =>
        Enumerable.Range(0, hours).Sum(before => gaugeMm.GetValueOrDefault((station, endHour - before)));

    public bool HasGauge(char station, int endHour, int hours) =>
        Enumerable.Range(0, hours).Any(before => gaugeMm.ContainsKey((station, endHour - before)));

    public double MeanMm(char station, int endHour) => MembersMm(station, endHour).Average();

    public float[] MembersMm(char station, int endHour) =>
        steps.GetValueOrDefault((station, endHour)).MembersMm ?? new float[MadeRun.Members];

    /// <summary>The share of members in which some of these stations passes an amount in so many hours to some of these ends.</summary>
    public double Share(string stations, IEnumerable<int> ends, int hours, double mm)
    {
        var passes = new bool[MadeRun.Members];
        foreach (var end in ends)
        {
            foreach (var station in stations.Where(Run.Stations.Contains))
            {
                foreach (var (member, totalMm) in TotalsMm(station, end, hours).Index())
                    passes[member] |= totalMm > mm;
            }
        }

        return (double)passes.AsSpan().Count(true) / MadeRun.Members;
    }

    /// <summary>A step that the gauge has reported is its reading. Until then it is never less than its forecast.</summary>
    public double[] TotalsMm(char station, int endHour, int hours)
    {
        if (totalsMm.TryGetValue((station, endHour, hours), out var known))
            return known;
        var totals = new double[MadeRun.Members];
        foreach (var inStep in Enumerable.Range(endHour - hours + 1, hours).GroupBy(StepEndOf))
        {
            var reportedMm = inStep.Sum(hour => gaugeMm.GetValueOrDefault((station, hour)));
            var openHours = inStep.Count(hour => !gaugeMm.ContainsKey((station, hour)));
            var isGauged = Enumerable.Range(0, Run.StepHours).All(before => gaugeMm.ContainsKey((station, inStep.Key - before)));
            foreach (var (member, mm) in MembersMm(station, inStep.Key).Index())
            {
                var perHour = isGauged ? 0 : mm / Run.StepHours;
                totals[member] += Math.Max(perHour * inStep.Count(), reportedMm + perHour * openHours);
            }
        }

        return totalsMm[(station, endHour, hours)] = totals;
    }

    /// <summary>Whether it says the same as another of a step, and of whether it is raw.</summary>
    public bool Agrees(RunView other, char station, int endHour) =>
        (RunOf(station, endHour) == Run || endHour <= now) == (other.RunOf(station, endHour) == other.Run || endHour <= now)
        && IsCalibrated(station, endHour) == other.IsCalibrated(station, endHour)
        && TotalsMm(station, endHour, Run.StepHours).SequenceEqual(other.TotalsMm(station, endHour, Run.StepHours));

    /// <summary>Whether some window that has this step is calibrated.</summary>
    public bool IsCalibrated(char station, int endHour) =>
        RunOf(station, endHour) is { } run
        && Enumerable
            .Range(0, run.WindowHours / run.StepHours)
            .Select(later => endHour - run.Hour + later * run.StepHours)
            .Any(lead => lead >= run.WindowHours && lead <= run.LastLead && run.IsCalibrated(station, lead));

    private int StepEndOf(int hour) => Run.StepHours * (int)Math.Ceiling((double)hour / Run.StepHours);

    /// <summary>A reading of several hours is spread in proportion to the forecast.</summary>
    private void Take(char station, Report report)
    {
        var wetHours = Enumerable.Range(0, Math.Max(1, report.Minutes / 60)).Select(before => report.EndHour - before).ToList();
        double Weight(int hour) => MeanMm(station, StepEndOf(hour)) / Run.StepHours + 0.01;
        for (var hour = report.EndHour; hour > report.EndHour - report.Hours; hour--)
            gaugeMm[(station, hour)] = wetHours.Contains(hour) ? report.Mm * Weight(hour) / wetHours.Sum(Weight) : 0;
    }
}
