using RainCast.Contracts;

namespace RainCast.Core.Ensembles;

/// <summary>Which of the published runs have a say in the warnings.</summary>
public static class RunAges
{
    /// <summary>An older run is a case study.</summary>
    public static readonly TimeSpan OldestLive = TimeSpan.FromDays(3);

    /// <summary>A source that is further than this behind the newest has stopped.</summary>
    public static readonly TimeSpan LongestLag = TimeSpan.FromHours(24);

    /// <summary>A run arrives some 8 h after its time, and the next 6 h later. So by this age it should have been replaced.</summary>
    public static readonly TimeSpan UsualStaleAfter = TimeSpan.FromHours(16);

    public static bool IsCaseStudy(DateTimeOffset runTime, DateTimeOffset publishedAt) => publishedAt - runTime > OldestLive;

    public static bool IsAhead(DateTimeOffset runTime, DateTimeOffset now) => FutureRun.Is(runTime.UtcDateTime, now.UtcDateTime);

    /// <summary>Only a sound run says, by showing no storm, that there is none. A few weak stations do not spoil it.</summary>
    public static bool IsSound(this RunSummary run) => (!run.Partial && !run.Degraded) || run.WeakStations is [_, ..];

    public static bool IsSoundAt(this RunSummary run, string stationId) => run.IsSound() && run.WeakStations?.Contains(stationId) != true;

    /// <summary>The newest run of each current source, and beside an unsound one the last that was sound. The newest first.</summary>
    /// <param name="runs">The last revision of each.</param>
    public static List<RunSummary> Current(IEnumerable<RunSummary> runs, DateTime now)
    {
        var live = runs.Where(run => !IsCaseStudy(run.RunTime, now) && !IsAhead(run.RunTime, now)).ToList();
        // Made-up weather must neither raise nor clear a real warning.
        if (live.Exists(run => run.Source != Sources.Simulated))
            live.RemoveAll(run => run.Source == Sources.Simulated);

        var newestFirst = live.OrderByDescending(run => run.RunTime).ThenBy(run => run.Source, StringComparer.Ordinal).ToList();
        List<RunSummary> current = [];
        foreach (var run in newestFirst.Where(run => newestFirst[0].RunTime - run.RunTime <= LongestLag))
        {
            var newer = current.FindAll(other => other.Source == run.Source);
            if (newer.Count == 0 || (run.IsSound() && !newer.Exists(IsSound)))
                current.Add(run);
        }

        return current;
    }
}
