using RainCast.Warnings.Chances;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>One station on one timeline, with the work that subscriptions share there. Only one thread may use it.</summary>
/// <param name="known">What earlier visits to the station have worked out. This one adds to it.</param>
internal sealed class StationView(StationTimeline rain, Dictionary<Criterion, StationChances> known)
{
    private readonly Dictionary<Criterion, StationExceedance> exceedances = [];

    public StationTimeline Rain => rain;

    /// <summary>Null if the station has no readings.</summary>
    public MeasuredRisks? Measured { get; } = rain.Gauge is null ? null : new MeasuredRisks(rain, rain.Gauge);

    public StationExceedance Of(Criterion criterion)
    {
        if (exceedances.TryGetValue(criterion, out var exceedance))
            return exceedance;
        if (!known.TryGetValue(criterion, out var chances))
            chances = known[criterion] = new StationChances(rain, criterion);
        return exceedances[criterion] = new StationExceedance(rain, criterion, chances);
    }
}
