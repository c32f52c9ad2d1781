using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Chances;

/// <summary>One criterion at any of some stations.</summary>
internal sealed class AreaExceedance : Exceedance
{
    private readonly ulong[]?[] marks;

    /// <param name="stations">With all of their marks made.</param>
    public AreaExceedance(Timeline timeline, IEnumerable<StationChances> stations)
        : base(timeline)
    {
        marks = new ulong[]?[timeline.Ends.Length];
        AtLikeliestStation = new double[marks.Length];
        foreach (var station in stations.Where(station => station.Highest > 0))
        {
            for (var end = 0; end < marks.Length; end++)
            {
                Include(ref marks[end], station.Marks[end]);
                AtLikeliestStation[end] = Math.Max(AtLikeliestStation[end], station.Chances[end]);
            }
        }

        Chances = [.. AtLikeliestStation.Select((likeliest, end) => Math.Max(likeliest, ShareOf(marks[end])))];
        Sum = Chances.Sum();
    }

    public override double[] Chances { get; }

    public override double Sum { get; }

    public double[] AtLikeliestStation { get; }

    /// <summary>The same for one end alone.</summary>
    public static double ChanceAt(int end, IReadOnlyList<StationExceedance> stations)
    {
        ulong[]? passed = null;
        foreach (var station in stations)
            Include(ref passed, station.Marks(end));
        return Math.Max(stations.Max(station => station.Chances[end]), stations[0].ShareOf(passed));
    }

    public override ulong[]? Marks(int end) => marks[end];
}
