using RainCast.Contracts;
using RainCast.Core.Alerts.Pictures;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>One storm of the picture, as an alert tells it.</summary>
internal sealed class StormDescription
{
    /// <param name="stations">Each station's risks in the storm.</param>
    public StormDescription(IEnumerable<Risk[]> stations, Moment moment)
    {
        var described = stations.Select(risks => moment.Descriptions.Of(risks, () => new StationDescription(risks, moment.Now))).ToList();
        described.Sort(StationDescription.GravestFirst);
        Gravest = described[0].Leading;
        Stations = described.ConvertAll(station => station.Told);
        Period = Period.Spanning(described.Select(station => station.Period));
    }

    public Risk Gravest { get; }

    public Period Period { get; }

    /// <summary>The gravest first.</summary>
    public List<StationAtRisk> Stations { get; }
}
