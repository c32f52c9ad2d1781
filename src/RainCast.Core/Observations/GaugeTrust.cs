using RainCast.Contracts;
using RainCast.Core.Observations.Checking;

namespace RainCast.Core.Observations;

/// <summary>
/// Says whether a reading is believed. It is not if it has a fault of its own, or lies in a stretch that the check of the gauges has
/// found faulty. Training, the gate, verification and the warnings all ask here.
/// </summary>
public sealed class GaugeTrust(IEnumerable<GaugeFinding> findings)
{
    private readonly ILookup<string, GaugeFinding> byStation = findings.ToLookup(finding => finding.StationId);

    public static GaugeTrust WithoutFindings { get; } = new([]);

    /// <summary>False if no reading of the station lies in a faulty stretch.</summary>
    public bool HasFindingsAt(string stationId) => byStation.Contains(stationId);

    public bool Believes(GaugeReading reading) => DoubtOf(reading) is null;

    /// <summary>Why the reading is not believed: one of <see cref="GaugeDoubts"/>. Null if it is believed.</summary>
    public string? DoubtOf(GaugeReading reading)
    {
        if (reading.Fault is not (GaugeFault.None or GaugeFault.Stuck))
            return GaugeDoubts.Invalid;
        foreach (var finding in byStation[reading.StationId])
        {
            if (finding.Reach.Overlaps(reading.Period))
                return CodeOf(finding.Fault);
        }

        return reading.Fault == GaugeFault.Stuck ? GaugeDoubts.Stuck : null;
    }

    private static string CodeOf(SeriesFault fault) =>
        fault switch
        {
            SeriesFault.Shifted => GaugeDoubts.Shifted,
            SeriesFault.TooLarge => GaugeDoubts.TooLarge,
            SeriesFault.TooSmall => GaugeDoubts.TooSmall,
            SeriesFault.RunningTotal => GaugeDoubts.RunningTotal,
            _ => GaugeDoubts.Blocked,
        };
}
