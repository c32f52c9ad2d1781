using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Risks;

namespace RainCast.Warnings.Incidents;

/// <summary>One storm's risks, as an alert tells them.</summary>
internal sealed class StormDescription
{
    private readonly List<StationDescription> described;
    private readonly EvaluationContext context;

    /// <param name="stations">Each station's risks in the storm.</param>
    public StormDescription(IEnumerable<Risk[]> stations, EvaluationContext context)
    {
        this.context = context;
        var known = context.Descriptions;
        described = [.. stations.Select(risks => known.Find(risks) ?? known.Add(risks, new StationDescription(risks, context.Now)))];
        described.Sort(StationDescription.GravestFirst);
        Stations = described.ConvertAll(station => station.Told);
    }

    /// <summary>The gravest first.</summary>
    public List<StationAtRisk> Stations { get; }

    /// <summary>Whether some of its rain is still to come, or was measured.</summary>
    public bool IsActive => described.Exists(station => station.IsActive);

    /// <summary>Its id, sequence and words are still to be given.</summary>
    /// <param name="otherwise">The run to name if the source of the gravest risk has none that is current.</param>
    public ExtremeRainAlert AsAlert(Subscriber subscriber, RunSummary otherwise)
    {
        var gravest = described[0].Leading;
        var evidence = gravest.Evidence;
        // The rule may have been changed since a run that could see the storm.
        var rule = subscriber.Rules.Where(evidence.IsOf).MinBy(same => same.TriggerProbability)
            ?? subscriber.Rules.First(other => other.Level >= gravest.Level);
        var ofSource = context.Timelines.Select(timeline => timeline.Run).Where(run => run.Source == evidence.Source).ToList();
        var period = Period.Spanning(described.Select(station => station.Period));
        var alert = new ExtremeRainAlert
        {
            Id = default,
            SubscriptionId = subscriber.Id,
            IncidentId = default,
            Sequence = 0,
            Status = AlertStatus.Updated,
            Test = false,
            CaseStudy = context.IsCaseStudy,
            IssuedAt = context.IssuedAt,
            Level = gravest.Level,
            Headline = "",
            Measured = Stations.Exists(station => station.Measured is not null),
            Start = period.Start,
            End = period.End,
            Expires = described.Max(station => station.Expires),
            WindowHours = evidence.WindowHours,
            ThresholdMm = evidence.ThresholdMm,
            TriggerProbability = rule.TriggerProbability,
            Probability = evidence.RuleProbability,
            AnyStation = evidence.AnyStation,
            StationCount = Stations.Count,
            Stations = Stations,
            Run = ofSource.Find(run => run.RunTime == evidence.RunTime) ?? ofSource.FirstOrDefault() ?? otherwise,
            Replaces = [],
        };
        return alert with { RunAgeHours = alert.RunAgeAt(context.Now, context.StaleAfter) };
    }
}
