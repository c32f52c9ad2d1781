using RainCast.Contracts;
using RainCast.Core.Alerts.Outlooks;
using RainCast.Core.Alerts.Pictures;
using RainCast.Core.Stations;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>One subscription as it is now.</summary>
/// <param name="Terms">Changes when its stations or rules do.</param>
public sealed record Subscriber(string Id, string Terms, IReadOnlyList<AlertRule> Rules, Func<Station, bool> Chooses)
{
    /// <summary>Whether it still has a risk's station, and a rule that could keep its level.</summary>
    internal bool Wants(Risk risk) => Chooses(risk.Station) && Rules.Any(rule => rule.Level >= risk.Level);
}

/// <summary>Draws one subscription's picture, and words how it differs from what the subscriber was told. It is a pure function.</summary>
/// <param name="runs">The current ones, the newest first.</param>
public sealed class IncidentTracker(Subscriber subscriber, Warnings before, IReadOnlyList<RunOutlook> runs, Moment moment)
{
    private readonly string runIds = string.Join(' ', runs.Select(run => $"{run.Run.RunId}/{run.Run.Revision}"));

    private bool HasNewTerms => before.Terms is not null && before.Terms != subscriber.Terms;

    public (Warnings After, List<ExtremeRainAlert> Alerts) Advance()
    {
        var picture = new PictureDrawer(WantedPicture(), runs, moment).Draw();
        var alerts = before.Lapsed(moment.Now, moment.IssuedAt);
        var storms = MatchedStorm.Match(before.After(alerts).Open, before.Picture, picture, moment.Now);
        foreach (var storm in storms)
        {
            var elsewhere = new Lazy<HashSet<string>>(() =>
                [.. storms.Except([storm]).SelectMany(other => other.StationsAhead(moment.Now))]
            );
            ChangeList NoChanges() => new(id => elsewhere.Value.Contains(id));
            if (storm.Incidents.Count == 0)
                alerts.AddRange(Raise(storm.Stations, NoChanges()));
            else if (storm.Stations.Count == 0)
                alerts.AddRange(storm.Incidents.Where(last => !last.Time().IsOver(moment.Now)).Select(last => End(last, NoChanges())));
            else
                alerts.AddRange(Update(storm, NoChanges()));
        }

        return (new Warnings(subscriber.Terms, runIds, picture, before.After(alerts).Open), alerts);
    }

    private Picture WantedPicture() =>
        before.Terms == subscriber.Terms ? before.Picture : before.Picture with { Stations = before.Picture.Only(subscriber.Wants) };

    private List<ExtremeRainAlert> Raise(List<Risk[]> stations, ChangeList changes)
    {
        var storm = new StormDescription(stations, moment);
        if (runs.Count == 0 || storm.Period.IsOver(moment.Now))
            return [];
        changes.Add(ChangeKinds.NewPlaces, storm.Stations);
        return [AlertChain.First(Describe(storm, changes.ToList(), runs[0].Run), moment.IssuedAt)];
    }

    /// <summary>Of several incidents the one that starts first goes on, and the others end by naming it.</summary>
    private List<ExtremeRainAlert> Update(MatchedStorm matched, ChangeList changes)
    {
        var storm = new StormDescription(matched.Stations, moment);
        var difference = new Difference(matched.Incidents, storm, HasNewTerms, moment);
        if (!difference.IsNews())
            return [];
        if (storm.Period.IsOver(moment.Now) && !HasNewTerms)
            return matched.Incidents.ConvertAll(incident => AlertChain.Expire(incident, EndReasons.RainOver, moment.IssuedAt));

        difference.AddTo(changes);
        var last = matched.Incidents[0];
        var merged = matched.Incidents[1..];
        var update = AlertChain.Next(last, Describe(storm, changes.ToList(), last.Run), moment.IssuedAt, merged);
        return [update, .. merged.Select(incident => AlertChain.Expire(incident, EndReasons.Merged, moment.IssuedAt, last.IncidentId))];
    }

    private ExtremeRainAlert End(ExtremeRainAlert last, ChangeList changes)
    {
        var reason = WhyGone(last);
        if (reason is EndReasons.SubscriptionChanged or EndReasons.RainOver or EndReasons.TimePassed)
            return AlertChain.Expire(last, reason, moment.IssuedAt);
        var cleared = last with
        {
            Status = AlertStatus.Cleared,
            Reason = reason,
            Run = (runs.FirstOrDefault(run => run.Run.Source == last.Run.Source) ?? runs[0]).Run,
            Probability = Math.Round(runs.Max(run => run.Remaining(last)), 6),
            Changes = changes.Add(ChangeKinds.Over, last.Stations).ToList(),
        };
        return AlertChain.Next(last, cleared, moment.IssuedAt);
    }

    private string WhyGone(ExtremeRainAlert last)
    {
        var earlier = before.Picture.Risks().Where(risk => risk.Period.IsOneStormWith(last.Time())).ToList();
        if (HasNewTerms || (earlier.Count > 0 && !earlier.Exists(risk => subscriber.Wants(risk))))
            return EndReasons.SubscriptionChanged;
        if (HasFallen(last))
            return EndReasons.RainOver;
        if (earlier.TrueForAll(risk => risk.Period.IsOver(moment.Now)) || runs.Count == 0)
            return EndReasons.TimePassed;
        if (!earlier.Exists(risk => runs.Any(run => run.Run.Source == risk.Evidence.Source)))
            return EndReasons.SourceStopped;
        return before.Runs == runIds ? EndReasons.LessHasFallen : EndReasons.ForecastFell;
    }

    /// <summary>Whether the rain that was warned of has come, so that an all-clear would call a true warning false.</summary>
    private bool HasFallen(ExtremeRainAlert last) =>
        last.Stations.SelectMany(station => runs.SelectMany(run => run.RisksAt(station.StationId, SpellKind.Triggering)))
            .Any(risk => risk.Period.IsOver(moment.Now) && risk.Period.End > last.Run.RunTime && risk.Period.IsOneStormWith(last.Time()));

    /// <param name="otherwise">The run to name if the source of the gravest risk has none that is current.</param>
    private ExtremeRainAlert Describe(StormDescription storm, List<AlertChange> changes, RunSummary otherwise)
    {
        var evidence = storm.Gravest.Evidence;
        // The rule may have been changed since a run that could see the storm.
        var rule = subscriber.Rules.Where(evidence.IsOf).MinBy(same => same.TriggerProbability)
            ?? subscriber.Rules.First(other => other.Level >= storm.Gravest.Level);
        var ofSource = runs.Select(run => run.Run).Where(run => run.Source == evidence.Source).ToList();
        return new ExtremeRainAlert
        {
            Id = default,
            SubscriptionId = subscriber.Id,
            IncidentId = default,
            Sequence = 0,
            Status = AlertStatus.Updated,
            Test = false,
            CaseStudy = moment.IsCaseStudy,
            IssuedAt = moment.IssuedAt,
            Level = storm.Gravest.Level,
            Headline = "",
            Start = storm.Period.Start,
            End = storm.Period.End,
            Expires = storm.Period.End + StormTimes.Slack,
            WindowHours = evidence.WindowHours,
            ThresholdMm = evidence.ThresholdMm,
            TriggerProbability = rule.TriggerProbability,
            Probability = evidence.RuleProbability,
            AnyStation = evidence.AnyStation,
            StationCount = storm.Stations.Count,
            Stations = storm.Stations,
            Run = ofSource.Find(run => run.RunTime == evidence.RunTime) ?? ofSource.FirstOrDefault() ?? otherwise,
            Replaces = [],
            Changes = changes,
        };
    }
}
