namespace RainCast.Core.Observations;

/// <summary>Some time of one gauge's record.</summary>
public sealed record GaugeSpan(string StationId, Period Period);
