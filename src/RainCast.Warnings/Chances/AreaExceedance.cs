using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>One criterion at any of some stations.</summary>
internal sealed class AreaExceedance(Timeline timeline) : Exceedance(timeline)
{
    private readonly Lock gate = new();
    private readonly ulong[]?[] marks = new ulong[]?[timeline.Ends.Length];

    /// <summary>Ask only once all stations have been added.</summary>
    public override double[] Chances => field ??= [.. AtLikeliestStation.Select((one, end) => Math.Max(one, ShareOf(marks[end])))];

    public override double Sum => Chances.Sum();

    public double[] AtLikeliestStation { get; } = new double[timeline.Ends.Length];

    /// <summary>The same for one end alone.</summary>
    public static double ChanceAt(int end, IReadOnlyList<StationExceedance> stations)
    {
        ulong[]? passed = null;
        foreach (var station in stations)
            Include(ref passed, station.Marks(end));
        return Math.Max(stations.Max(station => station.Chances[end]), stations[0].ShareOf(passed));
    }

    /// <summary>Several threads may add at once. Adding a station again changes nothing.</summary>
    public void Add(StationExceedance station)
    {
        if (station.Highest == 0)
            return;
        lock (gate)
        {
            for (var end = 0; end < marks.Length; end++)
            {
                Include(ref marks[end], station.Marks(end));
                AtLikeliestStation[end] = Math.Max(AtLikeliestStation[end], station.Chances[end]);
            }
        }
    }

    public override ulong[]? Marks(int end) => marks[end];
}
