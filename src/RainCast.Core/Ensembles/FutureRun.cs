namespace RainCast.Core.Ensembles;

/// <summary>A run that cannot have been made yet, as with a mistyped year. It would outrank every real run until its time.</summary>
public static class FutureRun
{
    /// <summary>Allows for a clock that is a little slow. Real runs arrive hours after their time.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromHours(1);

    public static bool Is(DateTime runTime, DateTime now) => runTime - now > Tolerance;

    /// <param name="origin">The file or flag that states the run time.</param>
    /// <param name="now">When the run arrived.</param>
    public static void Refuse(string origin, DateTime runTime, DateTime now)
    {
        if (Is(runTime, now))
            throw new BadInputException(
                $"{origin}: the run time {runTime.ToIso()} is in the future, by a clock that says {now.ToIso()}. "
                    + "Check the run's date, and this machine's clock."
            );
    }
}
