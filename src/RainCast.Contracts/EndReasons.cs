namespace RainCast.Contracts;

/// <summary>Why an incident has ended. The first four are all-clears, and the others come with the status expired.</summary>
public static class EndReasons
{
    public const string ForecastFell = "forecast-fell";

    /// <summary>The chance is low under another model than the one that held the warning. The ensemble may be as wet as before.</summary>
    public const string ModelChanged = "model-changed";

    /// <summary>New or corrected readings have lowered the totals.</summary>
    public const string LessHasFallen = "less-has-fallen";

    /// <summary>The source that held the warning has stopped, and the others do not expect the rain.</summary>
    public const string SourceStopped = "source-stopped";

    public const string TimePassed = "time-passed";

    /// <summary>The rain has fallen or its hours have passed, sooner than was said.</summary>
    public const string RainOver = "rain-over";

    /// <summary>Readings that were told as measured are corrected or doubted, and rain may have fallen all the same.</summary>
    public const string ReadingsDoubted = "readings-doubted";

    public const string Merged = "merged";
    public const string SubscriptionChanged = "subscription-changed";
    public const string SubscriptionRemoved = "subscription-removed";

    /// <summary>It was raised by a run that was dated in the future.</summary>
    public const string RunWithdrawn = "run-withdrawn";
}
