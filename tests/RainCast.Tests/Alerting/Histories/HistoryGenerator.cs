namespace RainCast.Tests.Alerting.Histories;

/// <summary>Two days or so in the life of one subscription. The same seed gives the same steps.</summary>
internal sealed class HistoryGenerator
{
    private const int Cycles = 7;

    private static readonly string[] WindowRules =
    [
        "mm=20,p=0.3;mm=35,p=0.3,level=orange;mm=60,p=0.3,level=red",
        "mm=20,p=0.5,clear=0.2;mm=35,p=0.2,level=red",
        "mm=20,p=0.3,horizon=36;mm=60,p=0.3,level=red",
        "mm=20,p=0.3,horizon=24,level=orange",
        "mm=10,p=0.4",
    ];

    private static readonly string[] ScenarioRules =
    [
        "window=24,mm=40,p=0.3,level=orange",
        "window=24,mm=30,p=0.2",
        "mm=20,p=0.3;window=12,mm=40,p=0.3,level=orange;window=24,mm=80,p=0.3,level=red",
        "window=18,mm=30,p=0.4,horizon=36;mm=35,p=0.3,level=red",
        "mm=20,p=0.6,any,level=orange",
    ];

    private readonly Random random;
    private readonly Tally tally;
    private readonly StormGenerator storms;
    private readonly string[] ruleSets;
    private readonly List<Step> steps = [];

    private HistoryGenerator(int seed, Tally tally)
    {
        random = new Random(seed);
        this.tally = tally;
        storms = new StormGenerator(random, tally);
        // Totals and rules of any station take several times as long, so fewer histories have them.
        ruleSets = seed % 8 == 0 ? ScenarioRules : WindowRules;
    }

    public static List<Step> Generate(int seed, Tally tally) => new HistoryGenerator(seed, tally).Steps();

    private List<Step> Steps()
    {
        steps.Add(NewSubscription());
        var secondSourceStops = OneIn(2) ? 0 : OneIn(2) ? 6 * random.Next(1, 4) : 6 * Cycles;
        var cells = ruleSets == ScenarioRules && OneIn(2) ? [storms.Soaking()] : storms.First();
        var otherCells = OneIn(2) ? cells : storms.First();
        for (var hour = 0; hour < 6 * Cycles; hour += 6)
        {
            if (hour > 0 && !OneIn(3))
                cells = storms.Changed(cells, hour);
            AddRun(new MadeRun("ifs-ens", hour, cells));
            if (hour < secondSourceStops)
            {
                otherCells = OneIn(2) ? otherCells : OneIn(2) ? cells : storms.Changed(cells, hour);
                AddRun(new MadeRun("aifs-ens", hour, otherCells));
                tally.Add("second source");
            }

            AddOtherSteps(hour);
        }

        // With no more runs the storms pass, and the last runs grow too old to count.
        for (var hour = 6 * Cycles + 12; hour < 6 * Cycles + 84; hour += random.Next(6, 42))
            steps.Add(OneIn(2) ? new Sweep { Hour = hour } : new Evaluate { Hour = hour });
        return [.. steps.OrderBy(step => step.Hour)];
    }

    private void AddRun(MadeRun whole)
    {
        var (kind, run) = random.Next(20) switch
        {
            0 or 1 => ("short", whole with { LastLead = 6 * random.Next(3, 8) }),
            2 or 3 => ("partial", whole with { MissingLead = 6 * random.Next(1, 9) }),
            4 => ("degraded", whole with { IsDegraded = true }),
            5 => ("with other stations", whole with { Stations = SomeStations() }),
            6 => ("with a blank station", whole with { Blank = AnyStation() }),
            7 => ("lost", null),
            _ => ("whole", whole),
        };
        tally.Add($"run {kind}");
        if (run is null)
            return;
        var arrival = run.Hour + 8 + Minutes(60);
        if (OneIn(10))
        {
            arrival += random.Next(3, 16);
            tally.Add("run late");
        }

        steps.Add(new Publish(run) { Hour = arrival });
        if (!OneIn(8))
            return;
        var isRepeat = OneIn(2);
        steps.Add(new Publish((isRepeat ? run : whole) with { Revision = 2 }) { Hour = arrival + Minutes(300) });
        tally.Add(isRepeat ? "run repeated" : "run revised");
    }

    private void AddOtherSteps(int hour)
    {
        var soon = hour + 8 + Minutes(360);
        if (OneIn(ruleSets == ScenarioRules ? 2 : 5))
            AddReadings(hour + 12);
        if (OneIn(4))
            steps.Add(new Evaluate { Hour = hour + 8 + Minutes(360) });
        if (OneIn(2))
            steps.Add(new Sweep { Hour = hour + 8 + Minutes(360) });
        if (OneIn(14))
            steps.Add(NewSubscription() with { Hour = soon });
        if (OneIn(60))
            steps.AddRange(new Unsubscribe { Hour = soon }, NewSubscription() with { Hour = soon + Minutes(600) });
        if (OneIn(20))
            steps.AddRange(new BackUp { Hour = soon }, new Restore(Restates: !OneIn(4)) { Hour = soon + Minutes(1200) });
    }

    private void AddReadings(int endHour)
    {
        var isDry = OneIn(2);
        var stations = isDry ? MadeRun.AllStations : $"{AnyStation()}";
        var mm = isDry ? 0 : storms.AmountMm();
        if (OneIn(2))
            steps.Add(new Report(stations, endHour, 3, mm) { Hour = endHour - 3 + Minutes(60) });
        if (!OneIn(4))
            steps.Add(new Report(stations, endHour, 6, mm + random.Next(3)) { Hour = endHour + Minutes(240) });
    }

    private Subscribe NewSubscription() => new(OneIn(3) ? MadeRun.AllStations : SomeStations(), ruleSets[random.Next(ruleSets.Length)]);

    private string SomeStations()
    {
        var stations = MadeRun.AllStations.ToCharArray();
        random.Shuffle(stations);
        return new string(stations, 0, random.Next(2, stations.Length));
    }

    private char AnyStation() => MadeRun.AllStations[random.Next(MadeRun.AllStations.Length)];

    /// <summary>From one minute to so many, in hours.</summary>
    private double Minutes(int most) => random.Next(1, most + 1) / 60.0;

    private bool OneIn(int count) => random.Next(count) == 0;
}
