using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Warnings.Risks;
using RainCast.Warnings.Wording;

namespace RainCast.Warnings.Incidents;

/// <summary>Compares one subscription's risks with what it was told, and makes the alerts that are due.</summary>
internal sealed class IncidentTracker(Watch watch, EvaluationContext context)
{
    private readonly WarningState before = watch.Before;
    private readonly List<ExtremeRainAlert> alerts = [];
    private readonly List<ExtremeRainAlert> refreshed = [];

    public (WarningState After, List<ExtremeRainAlert> Alerts) Advance()
    {
        var now = context.Now;
        alerts.AddRange(before.Lapsed(now, context.IssuedAt));
        var storms = MatchedStorm.Match(before.After(alerts), watch.Risks, now);
        foreach (var storm in storms)
        {
            var elsewhere = new Lazy<HashSet<string>>(() => [.. storms.Except([storm]).SelectMany(other => other.ActiveStations(now))]);
            ChangeList NoChanges() => new(id => elsewhere.Value.Contains(id));
            if (storm.Incidents.Count == 0)
                Raise(new StormDescription(storm.Stations, context), NoChanges());
            else if (storm.Stations.Count == 0)
                storm.Incidents.ForEach(last => End(last, NoChanges()));
            else
                Update(storm.Incidents, new StormDescription(storm.Stations, context), NoChanges());
        }

        var after = before.After(alerts);
        var unchanged = after.Refreshed.ExceptBy(refreshed.Select(alert => alert.Id), alert => alert.Id);
        var state = new WarningState(watch.Subscriber.Terms, context.RunIds, watch.Risks, after.Open);
        return (state with { Refreshed = [.. unchanged, .. refreshed] }, alerts);
    }

    private void Raise(StormDescription storm, ChangeList changes)
    {
        if (!storm.IsActive || context.Timelines.Count == 0)
            return;
        changes.Add(ChangeKinds.NewPlaces, storm.Stations);
        if (storm.Stations.FindAll(station => station.Measured is not null) is [_, ..] measured)
            changes.Add(ChangeKinds.Measured, measured);
        var content = storm.AsAlert(watch.Subscriber, context.Timelines[0].Run);
        alerts.Add(AlertChain.First(content with { Changes = changes.ToList() }, context.IssuedAt));
    }

    /// <summary>Of several incidents the one that starts first goes on, and the others end by naming it.</summary>
    private void Update(List<ExtremeRainAlert> incidents, StormDescription storm, ChangeList changes)
    {
        var last = incidents[0];
        var content = storm.AsAlert(watch.Subscriber, before.CurrentOf(last).Run);
        var difference = new Difference(incidents, content, watch, context);
        if (!difference.IsNews())
        {
            Refresh(last, content);
            return;
        }

        if (!storm.IsActive && !watch.HasNewTerms)
        {
            var reason = difference.HasRetraction ? EndReasons.ReadingsDoubted : EndReasons.RainOver;
            alerts.AddRange(incidents.Select(incident => AlertChain.Expire(incident, reason, context.IssuedAt)));
            return;
        }

        difference.AddTo(changes);
        var merged = incidents[1..];
        alerts.Add(AlertChain.Next(last, content with { Changes = changes.ToList() }, context.IssuedAt, merged));
        alerts.AddRange(merged.Select(incident => AlertChain.Expire(incident, EndReasons.Merged, context.IssuedAt, last.IncidentId)));
    }

    /// <summary>Gives what stands the newest figures, under the id of the alert that was last sent.</summary>
    private void Refresh(ExtremeRainAlert last, ExtremeRainAlert content)
    {
        if (content.HasFiguresOf(before.CurrentOf(last)))
            return;
        var current = content with
        {
            Id = last.Id,
            IncidentId = last.IncidentId,
            Sequence = last.Sequence,
            Status = last.Status,
            IssuedAt = last.IssuedAt,
            Replaces = last.Replaces,
            Expires = content.Expires > last.Expires ? content.Expires : last.Expires,
            AsOf = context.IssuedAt,
        };
        refreshed.Add(AlertText.Worded(current));
    }

    private void End(ExtremeRainAlert last, ChangeList changes)
    {
        var current = before.CurrentOf(last);
        var earlier = before.Risks.All().Where(risk => risk.Period.IsOneStormWith(current.Time()) && risk.MayStand(context.Now)).ToList();
        // A warning whose rain is over just runs out, unless it stood for measured rain.
        if (last.Time().SpanWith(current.Time()).IsOver(context.Now) && !earlier.Exists(risk => risk.IsGauged))
            return;
        var lost = watch.LostStorms.Find(storm => storm.IncidentId == last.IncidentId);
        var answering = context.Timelines.Where(timeline => timeline.Run.Source == current.Run.Source).Concat(context.Timelines);
        var run = answering.Select(timeline => timeline.Run).OrderBy(one => !one.IsSound()).FirstOrDefault() ?? current.Run;
        var reason = WhyGone(earlier, lost, current.Run, run);
        if (reason is EndReasons.SubscriptionChanged or EndReasons.RainOver or EndReasons.ReadingsDoubted)
        {
            alerts.Add(AlertChain.Expire(last, reason, context.IssuedAt));
            return;
        }

        var cleared = last with
        {
            Status = AlertStatus.Cleared,
            Reason = reason,
            Run = run,
            RunAgeHours = AlertFacts.AgeHours(run.RunTime.UtcDateTime, context.Now, context.StaleAfter),
            Probability = Math.Round(lost?.ChanceLeft ?? 0, 6),
            Changes = changes.Add(ChangeKinds.Over, last.Stations).ToList(),
        };
        alerts.Add(AlertChain.Next(last, cleared, context.IssuedAt));
    }

    /// <param name="earlier">The incident's risks at the evaluation before.</param>
    private string WhyGone(List<Risk> earlier, LostStorm? lost, RunSummary runBefore, RunSummary run)
    {
        if (watch.HasNewTerms || lost is { IsAsked: false })
            return EndReasons.SubscriptionChanged;
        var wasMeasured = earlier.Exists(risk => risk.Evidence.Measured is not null);
        if ((wasMeasured || watch.HasSameRuns) && earlier.Exists(context.WereDeleted))
            return EndReasons.ReadingsDoubted;
        if (lost is null or { HasFallen: true } || (wasMeasured && lost.DoubtsReadings))
            return wasMeasured ? EndReasons.ReadingsDoubted : EndReasons.RainOver;
        if (!earlier.Exists(risk => risk.IsActive(context.Now)))
            return EndReasons.RainOver;
        if (wasMeasured || watch.HasSameRuns)
            return EndReasons.LessHasFallen;
        if (run.Source != runBefore.Source)
            return EndReasons.SourceStopped;
        return run.ModelVersion == runBefore.ModelVersion ? EndReasons.ForecastFell : EndReasons.ModelChanged;
    }
}
