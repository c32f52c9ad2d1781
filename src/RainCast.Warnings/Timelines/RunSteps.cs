using RainCast.Core.Products;
using RainCast.Core.Totals;

namespace RainCast.Warnings.Timelines;

/// <summary>
/// One run on a timeline's axis. Its steps are the stretches between the edges of its windows: 24 h windows that end every 6 h have
/// steps of 6 h, and windows that lie end to end are their own steps.
/// </summary>
internal sealed class RunSteps
{
    private readonly Dictionary<string, int> stationIndexes;

    /// <param name="runHour">The run's time on the axis.</param>
    public RunSteps(RunForecast forecast, int runHour)
    {
        var run = forecast.Run;
        Forecast = forecast;
        WindowEnds = [.. run.Windows.Select(window => runHour + window.LeadHours)];
        Edges = [.. WindowEnds.Union(WindowEnds.Select(end => end - WindowHours)).Order()];
        WindowsByStep = [.. Edges.Zip(Edges.Skip(1), WindowsOver)];
        Members = Scenarios.MembersOf(run);
        stationIndexes = run.Stations.Index().ToDictionary(station => station.Item.Id, station => station.Index);
    }

    public RunForecast Forecast { get; }

    public int WindowHours => Forecast.Run.WindowHours;

    public int[] WindowEnds { get; }

    public int[] Edges { get; }

    /// <summary>The windows that each step is part of, in order. A gap in the run has none.</summary>
    public int[][] WindowsByStep { get; }

    public int[] Members { get; }

    public int? IndexOf(string stationId) => stationIndexes.TryGetValue(stationId, out var index) ? index : null;

    private int[] WindowsOver(int start, int end) =>
        [.. Enumerable.Range(0, WindowEnds.Length).Where(window => WindowEnds[window] - WindowHours <= start && end <= WindowEnds[window])];
}
