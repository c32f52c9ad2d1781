namespace RainCast.Contracts;

/// <summary>Why a gauge's readings are not believed. Pass over a code that you do not know.</summary>
public static class GaugeDoubts
{
    /// <summary>The reading is negative or impossible, or its provider has marked it as wrong.</summary>
    public const string Invalid = "invalid";

    /// <summary>The gauge repeats one amount.</summary>
    public const string Stuck = "stuck";

    public const string TooLarge = "too-large";
    public const string TooSmall = "too-small";
    public const string RunningTotal = "running-total";
    public const string Shifted = "shifted";
    public const string Blocked = "blocked";
}
