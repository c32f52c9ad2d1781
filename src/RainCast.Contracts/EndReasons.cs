namespace RainCast.Contracts;

/// <summary>Why an incident has ended. The first three are all-clears, and the others come with the status expired.</summary>
public static class EndReasons
{
    public const string ForecastFell = "forecast-fell";

    /// <summary>New or corrected readings have lowered the totals.</summary>
    public const string LessHasFallen = "less-has-fallen";

    /// <summary>The source that held the warning has stopped, and the others do not expect the rain.</summary>
    public const string SourceStopped = "source-stopped";

    public const string TimePassed = "time-passed";

    /// <summary>The rain has fallen, and ended sooner than was said.</summary>
    public const string RainOver = "rain-over";

    public const string Merged = "merged";
    public const string SubscriptionChanged = "subscription-changed";
    public const string SubscriptionRemoved = "subscription-removed";

    /// <summary>It was raised by a run that was dated in the future.</summary>
    public const string RunWithdrawn = "run-withdrawn";
}
