namespace RainCast.Core.Observations;

/// <summary>Why a reading is kept out of training and verification.</summary>
public enum GaugeFault : byte
{
    None,
    Negative,
    Impossible,
    Stuck,
}

/// <summary>What a gauge reported for the hours up to a time.</summary>
public readonly record struct GaugeReading(string StationId, DateTime End, int Hours, float Mm, GaugeFault Fault = GaugeFault.None)
{
    public (string StationId, DateTime End, int Hours) Key => (StationId, End, Hours);
}
