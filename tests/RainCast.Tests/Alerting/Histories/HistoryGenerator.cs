namespace RainCast.Tests.Alerting.Histories;

/// <summary>Two days or so in the life of a few subscriptions. The same seed gives the same steps.</summary>
internal sealed class HistoryGenerator
{
    private const int Cycles = 7;

    // No trigger or clearing probability is near a tenth, where ten members' chances lie.
    private static readonly string[] WindowRules =
    [
        "mm=20,p=0.25;mm=35,p=0.25,level=orange;mm=60,p=0.25,level=red",
        "mm=20,p=0.45,clear=0.15;mm=35,p=0.15,clear=0.05,level=red",
        "mm=20,p=0.25,horizon=36;mm=60,p=0.25,level=red",
        "mm=20,p=0.25,horizon=24,level=orange",
        "mm=10,p=0.35",
        "mm=20,p=0.45,within=24;mm=35,p=0.35,within=12,level=red",
    ];

    private static readonly string[] TotalRules =
    [
        "window=24,mm=40,p=0.25,level=orange",
        "window=48,mm=60,p=0.25",
        "mm=20,p=0.25;window=24,mm=40,p=0.25,level=orange;window=48,mm=80,p=0.25,level=red",
        "window=24,mm=30,p=0.35,horizon=36;mm=35,p=0.25,level=red",
        "mm=20,p=0.55,any,level=orange",
    ];

    /// <summary>The length of each station's readings, by its place among the stations.</summary>
    private static readonly int[] ReadingMinutes = [60, 360, 1, 1440, 60, 10];

    private readonly Random random;
    private readonly Tally tally;
    private readonly StormGenerator storms;
    private readonly int windowHours;
    private readonly List<Step> steps = [];
    private MadeModel? model;

    private HistoryGenerator(int seed, Tally tally)
    {
        random = new Random(seed);
        this.tally = tally;
        storms = new StormGenerator(random, tally);
        windowHours = (seed % 4) switch { 0 => 3, 1 => 24, _ => 6 };
        tally.Add($"windows of {windowHours} h");
    }

    public static List<Step> Generate(int seed, Tally tally) => new HistoryGenerator(seed, tally).Steps();

    private List<Step> Steps()
    {
        steps.AddRange("stu".Take(random.Next(1, 4)).Select(id => NewSubscription($"{id}")));
        model = OneIn(2) ? NewModel() : null;
        var hasGauges = OneIn(2);
        var secondSourceStops = OneIn(2) ? 0 : OneIn(2) ? 6 * random.Next(1, 4) : 6 * Cycles;
        var cells = hasGauges && OneIn(3) ? [storms.Soaking()] : storms.First();
        var otherCells = OneIn(2) ? cells : storms.First();
        for (var hour = 0; hour < 6 * Cycles; hour += 6)
        {
            if (hour > 0 && !OneIn(3))
                cells = storms.Changed(cells, hour);
            if (OneIn(12))
                model = OneIn(4) ? null : NewModel();
            AddRun(new MadeRun("ifs-ens", hour, windowHours, cells) { Model = model });
            if (hour < secondSourceStops)
            {
                otherCells = OneIn(2) ? otherCells : OneIn(2) ? cells : storms.Changed(cells, hour);
                AddRun(new MadeRun("aifs-ens", hour, windowHours, otherCells));
                tally.Add("second source");
            }

            if (hasGauges)
                AddReadings(hour + 12);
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
            0 or 1 => ("short", whole with { LastLead = 6 * random.Next(4, 10) }),
            2 or 3 when windowHours < 24 => ("partial", whole with { MissingLead = 6 * random.Next(1, 9) }),
            4 => ("degraded", whole with { IsDegraded = true }),
            5 => ("with other stations", whole with { Stations = SomeStations() }),
            6 => ("with a blank station", whole with { Blank = AnyStation() }),
            7 => ("lost", null),
            8 => ("with lost members", whole with { LostMembers = random.Next(1, 3) }),
            _ => ("whole", whole),
        };
        tally.Add($"run {kind}");
        if (run is null || !run.ShowsItsSteps || !whole.ShowsItsSteps)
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
        if (OneIn(4))
            steps.Add(new Evaluate { Hour = hour + 8 + Minutes(360) });
        if (OneIn(2))
            steps.Add(new Sweep { Hour = hour + 8 + Minutes(360) });
        if (OneIn(14))
            steps.Add(NewSubscription("s") with { Hour = soon });
        if (OneIn(60))
            steps.AddRange(new Unsubscribe("s") { Hour = soon }, NewSubscription("s") with { Hour = soon + Minutes(600) });
        if (OneIn(20))
            steps.AddRange(new BackUp { Hour = soon }, new Restore(Restates: !OneIn(4)) { Hour = soon + Minutes(1200) });
    }

    private void AddReadings(int endHour)
    {
        foreach (var (station, minutes) in MadeRun.AllStations.Zip(ReadingMinutes))
        {
            var hours = Math.Max(6, minutes / 60);
            var end = minutes == 1440 ? endHour : endHour - (minutes == 360 ? 0 : random.Next(3));
            if (OneIn(3) || (minutes == 1440 && endHour % 24 != 6))
                continue;
            var mm = OneIn(4) ? storms.AmountMm() * (OneIn(3) ? 2 : 1) : 0;
            steps.Add(new Report($"{station}", end, hours - (endHour - end), minutes, mm) { Hour = endHour + 1 });
        }

        if (OneIn(12))
            steps.AddRange(new DamageDay(endHour / 24) { Hour = endHour + 1.5 }, new DamageDay(null) { Hour = endHour + 2 + Minutes(900) });
    }

    private MadeModel NewModel()
    {
        tally.Add("promotion");
        return new MadeModel($"m{random.Next(1000)}", OneIn(2) ? 0.75f : 1.25f, OneIn(4) ? 30 : 0, OneIn(2) ? 48 : MadeRun.FullLead);
    }

    private Subscribe NewSubscription(string id)
    {
        var ruleSets = OneIn(3) ? TotalRules : WindowRules;
        return new Subscribe(id, OneIn(3) ? MadeRun.AllStations : SomeStations(), ruleSets[random.Next(ruleSets.Length)]);
    }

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
