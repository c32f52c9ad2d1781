namespace RainCast.Core.Alerts.Outlooks;

/// <summary>So much rain in so many hours, worked out once at each station for all the rules that have it.</summary>
internal sealed class Criterion(int hours, double thresholdMm, int stationCount)
{
    public int Hours => hours;

    public double ThresholdMm => thresholdMm;

    /// <summary>The lowest probability that holds a warning under any of its rules.</summary>
    public double LeastProbability { get; private set; } = 1;

    public bool NeedsMarks { get; private set; }

    public bool[] IsWanted { get; } = new bool[stationCount];

    /// <summary>Null where the probability is next to nothing in every window.</summary>
    public StationOutlook?[] Outlooks { get; } = new StationOutlook?[stationCount];

    public void Serve(AlertRule rule, int[] stations)
    {
        LeastProbability = Math.Min(LeastProbability, rule.HoldProbability);
        NeedsMarks |= rule.AnyStation;
        foreach (var station in stations)
            IsWanted[station] = true;
    }
}
