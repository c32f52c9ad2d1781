using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A made-up model, which multiplies the rain at some leads.</summary>
internal sealed record MadeModel(string Version, float Factor, int FirstLead, int LastLead);

/// <summary>A generated ensemble. The oracle reads its members' steps, and the product gets its windows as a published run.</summary>
internal sealed record MadeRun(string Source, int Hour, int WindowHours, IReadOnlyList<RainCell> Cells)
{
    public const string AllStations = "abcdef";
    public const int Members = 10;
    public const int FullLead = 96;
    public static readonly DateTime Start = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);

    public int Revision { get; init; } = 1;

    public int LastLead { get; init; } = FullLead;

    public int? MissingLead { get; init; }

    public bool IsDegraded { get; init; }

    /// <summary>Members beyond the ten, which were dropped as faulty at every station.</summary>
    public int LostMembers { get; init; }

    public MadeModel? Model { get; init; }

    /// <summary>The station table, in its order.</summary>
    public string Stations { get; init; } = AllStations;

    /// <summary>In the table, but with no values.</summary>
    public char? Blank { get; init; }

    public bool IsSound => MissingLead is null && !IsDegraded;

    public int StepHours => Math.Min(6, WindowHours);

    /// <summary>Overlapping windows show when their rain falls only if each time of day has a dry step.</summary>
    public bool ShowsItsSteps =>
        WindowHours == StepHours
        || AllStations.All(station =>
            Enumerable.Range(1, WindowHours / 6).All(first => Leads(6 * first, WindowHours).Any(lead => RawMm(station, Hour + lead).Max() == 0))
        );

    /// <summary>Each member's rain in the step to an hour, as the products have it. Null where the run has no value.</summary>
    public float[] MembersMm(char station, int endHour)
    {
        var lead = endHour - Hour;
        if (lead < StepHours || lead > LastLead || lead == MissingLead || station == Blank || !Stations.Contains(station))
            return null;
        var factor = WindowHours == StepHours && IsCalibrated(station, lead) ? Model.Factor : 1;
        return Array.ConvertAll(RawMm(station, endHour), mm => factor * mm);
    }

    /// <summary>The model applies where the wet members agree, since its distribution is then one that the oracle can count.</summary>
    public bool IsCalibrated(char station, int lead) =>
        lead >= Model?.FirstLead && lead <= Model.LastLead && WindowMm(station, lead).Where(mm => mm > 0).Distinct().Count() <= 1;

    public PublishedRun Published()
    {
        var stations = Stations.Select(id => new Station($"{id}", $"{id}", 50, 8, null)).ToList();
        var leads = Leads(WindowHours, StepHours).Where(lead => lead != MissingLead).ToList();
        var ensemble = new EnsembleRun(Source, Start.AddHours(Hour), WindowHours, stations, [EnsembleRun.Rain], leads.ConvertAll(Window));
        var arrived = new ArrivedRun(ensemble, MissingLead is { } missing ? [missing] : []);
        var leastMembers = IsDegraded ? Members + 1 : Members;
        var raw = RunAssessor.Assess(arrived, null, [], new ProductSettings([1], [0.5], leastMembers, leastMembers), Revision);

        var faults = LostMembers == 0 ? null : new ValueFaults(1, 0, stations.ToDictionary(one => one.Id, _ => LostMembers), "");
        ParametricRain?[][] calibrated = [.. leads.Select(lead => Stations.Select(station => Distribution(station, lead)).ToArray())];
        return raw with
        {
            Summary = raw.Summary with { ModelVersion = Model?.Version },
            Forecast = new RunForecast(ensemble with { Faults = faults }, calibrated),
        };
    }

    public override string ToString() =>
        $"{Source} {Hour} r{Revision} of {WindowHours} h to lead {LastLead}, missing [{MissingLead}], degraded {IsDegraded}, "
        + $"lost {LostMembers}, {Model}, at {Stations} less [{Blank}]: {string.Join("; ", Cells)}";

    private IEnumerable<int> Leads(int first, int every)
    {
        for (var lead = first; lead <= LastLead; lead += every)
            yield return lead;
    }

    private float[] RawMm(char station, int endHour)
    {
        var membersMm = new float[Members];
        foreach (var cell in Cells.Where(cell => cell.Covers(station, endHour)))
        {
            for (var member = 0; member < Members; member++)
                membersMm[member] += cell.Wets(member) ? cell.Mm : 0;
        }

        return membersMm;
    }

    private float[] WindowMm(char station, int lead)
    {
        var windowMm = new float[Members];
        for (var end = Hour + lead; end > Hour + lead - WindowHours; end -= StepHours)
        {
            foreach (var (member, mm) in RawMm(station, end).Index())
                windowMm[member] += mm;
        }

        return windowMm;
    }

    private EnsembleWindow Window(int lead)
    {
        var window = new EnsembleWindow(lead, [.. Enumerable.Range(0, Members)], 1, Stations.Length);
        foreach (var (index, station) in Stations.Index().Where(station => station.Item != Blank))
            WindowMm(station, lead).CopyTo(window.At(0, index));
        return window;
    }

    private ParametricRain? Distribution(char station, int lead)
    {
        if (station == Blank || !IsCalibrated(station, lead))
            return null;
        var windowMm = WindowMm(station, lead);
        var wetMm = (WindowHours == StepHours ? Model.Factor : 1) * Math.Max(1, windowMm.Max());
        return new ParametricRain(Head.Mixed, P: windowMm.Count(mm => mm == 0) / (double)Members, Math.Log(wetMm + 0.01), Sigma: 1e-6);
    }
}
