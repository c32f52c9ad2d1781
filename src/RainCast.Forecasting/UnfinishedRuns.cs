using RainCast.Intake.OpenData;

namespace RainCast.Forecasting;

/// <summary>What the sweepers and downloads last saw. It makes no request, and its ages go on growing while the store is down.</summary>
public sealed class UnfinishedRuns(OpenDataClient openData, TimeProvider clock)
{
    /// <summary>
    /// Zero if there is none. A run counts from its first notice, until it is published and no file of it is still being asked for.
    /// A message that waits in the store counts too. Refused work does not: it is in the error queue.
    /// </summary>
    public TimeSpan OldestAge => Since(new[] { OldestJob, OldestMessage }.Min());

    internal DateTime? OldestJob { get; set; }

    internal DateTime? OldestMessage { get; set; }

    /// <summary>How long each of the open data's mirrors has been failing. Zero while it answers.</summary>
    public List<(string Mirror, TimeSpan FailingFor)> Mirrors() =>
        openData.Standing().ConvertAll(one => (one.Mirror, Since(one.FailingSince?.UtcDateTime)));

    private TimeSpan Since(DateTime? start) => start is { } time ? clock.GetUtcNow().UtcDateTime - time : TimeSpan.Zero;
}
