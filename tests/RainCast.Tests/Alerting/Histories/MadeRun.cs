using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A generated raw ensemble in 6 h windows. The oracle reads its members, and the product gets them as a published run.</summary>
internal sealed record MadeRun(string Source, int Hour, IReadOnlyList<RainCell> Cells)
{
    public const string AllStations = "abcdef";
    public const int Members = 10;
    public const int FullLead = 72;
    public static readonly DateTime Start = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);

    public int Revision { get; init; } = 1;

    public int LastLead { get; init; } = FullLead;

    public int? MissingLead { get; init; }

    public bool IsDegraded { get; init; }

    /// <summary>The station table, in its order.</summary>
    public string Stations { get; init; } = AllStations;

    /// <summary>In the table, but with no values.</summary>
    public char? Blank { get; init; }

    public bool IsSound => MissingLead is null && !IsDegraded;

    /// <summary>By member. Null where the run has no value.</summary>
    public float[] MembersMm(char station, int endHour)
    {
        var lead = endHour - Hour;
        if (lead < 6 || lead > LastLead || lead == MissingLead || station == Blank || !Stations.Contains(station))
            return null;
        var membersMm = new float[Members];
        foreach (var cell in Cells)
        {
            if (!cell.Covers(station, endHour))
                continue;
            for (var member = 0; member < Members; member++)
                membersMm[member] += cell.Wets(member) ? cell.Mm : 0;
        }

        return membersMm;
    }

    public PublishedRun Published()
    {
        var stations = Stations.Select(id => new Station($"{id}", $"{id}", 50, 8, null)).ToList();
        var windows = new WindowPlan(6).LeadsTo(LastLead).Where(lead => lead != MissingLead).Select(Window);
        var ensemble = new EnsembleRun(Source, Start.AddHours(Hour), 6, stations, [EnsembleRun.Rain], [.. windows]);
        var arrived = new ArrivedRun(ensemble, MissingLead is { } missing ? [missing] : []);
        var leastMembers = IsDegraded ? Members + 1 : Members;
        return RunAssessor.Assess(arrived, null, [], new ProductSettings([1], [0.5], leastMembers, leastMembers), Revision);
    }

    public override string ToString() =>
        $"{Source} {Hour} r{Revision} to lead {LastLead}, missing [{MissingLead}], degraded {IsDegraded}, at {Stations} less [{Blank}]: "
        + string.Join("; ", Cells);

    private EnsembleWindow Window(int lead)
    {
        var window = new EnsembleWindow(lead, [.. Enumerable.Range(0, Members)], 1, Stations.Length);
        foreach (var (place, station) in Stations.Index())
            MembersMm(station, Hour + lead)?.CopyTo(window.At(0, place));
        return window;
    }
}
