namespace RainCast.Core.Scores;

public sealed record EventCount(double ThresholdMm, double Expected, long Observed);

/// <summary>The recently published forecasts against the observations received since.</summary>
/// <param name="LastEnd">The end of the newest window that was scored.</param>
/// <param name="Drift">How the recent input differs from the champion's training data, if it does.</param>
public sealed record LiveScores(
    int FormatVersion,
    DateTime? LastEnd,
    long Cases,
    double CrpsMm,
    double RawCrpsMm,
    IReadOnlyList<EventCount> Events,
    IReadOnlyList<string> Drift
)
{
    public const string Key = "verification/live.json";
}
