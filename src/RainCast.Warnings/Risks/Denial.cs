using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>Decides how much of an earlier risk may be taken back at one station. What could not be seen or read is never dry.</summary>
/// <param name="views">The station on each timeline that has it, the newest first.</param>
internal sealed class Denial(IReadOnlyList<StationView> views, EvaluationContext context)
{
    private const double PouringMm = 6;
    private static readonly TimeSpan PouringTime = TimeSpan.FromHours(3);

    /// <summary>A gauge that has been silent for longer than this says nothing of the present.</summary>
    private static readonly TimeSpan NewsOfGauge = TimeSpan.FromHours(6);

    private readonly DateTime now = context.Now;
    private readonly Dictionary<StationView, List<DoubtfulStretch>> doubtsByView = [];

    /// <summary>Many subscriptions share a risk, and so its answers.</summary>
    private readonly Dictionary<Risk, Answers> answers = new(ReferenceEqualityComparer.Instance);

    /// <summary>The part of a risk that must stay, marked with why. Null if all of it may be taken back.</summary>
    /// <param name="hasMoved">Its level goes on nearby, so a run need see only its old hours, and not the day around them.</param>
    /// <param name="outlooks">Those of the subscriber's rules at the station.</param>
    public Risk? Undenied(Risk risk, bool hasMoved, List<Outlook> outlooks)
    {
        if (!answers.TryGetValue(risk, out var known))
            known = answers[risk] = Answer(risk);
        if (known.View is { Rain.Newest: { LostShare: > 0 } newest } view && CouldHold(risk, view, newest.LostShare, outlooks))
            return risk with { KeptBecause = KeptReasons.LostMembers };
        return hasMoved ? known.IfMoved : known.IfGone;
    }

    private Answers Answer(Risk risk)
    {
        Answers Whole(string reason)
        {
            var kept = risk with { KeptBecause = reason };
            return new Answers(null, kept, kept);
        }

        if (IsDamaged(risk) || HasLostReadings(risk))
            return Whole(KeptReasons.Damaged);
        // Rain that the gauge has measured is the gauge's alone to take back.
        if (risk.IsGauged)
            return views.Count == 0 ? Whole(KeptReasons.Unseen) : new Answers(null, null, null);
        if (Answering(risk) is not { } view)
            return Whole(KeptReasons.Unseen);
        if (HasLostItsPast(risk, view.Rain))
            return Whole(KeptReasons.Damaged);
        if (!risk.Period.IsOver(now) && risk.Period.Start - StormTimes.DrySpell <= now && IsPouring(view.Rain))
            return Whole(KeptReasons.Pouring);
        return new Answers(view, PartInDoubt(risk, TimeSpan.Zero, view), PartInDoubt(risk, StormTimes.DrySpell, view));
    }

    private bool IsDamaged(Risk risk)
    {
        if (context.Damage.Count == 0)
            return false;
        var evidence = risk.Evidence;
        if (evidence.Measured is not null)
            return context.Damage.Any(damage => damage.Source is null && damage.Period.Overlaps(evidence.Total));
        var around = risk.Period.WidenedBy(StormTimes.DrySpell);
        var restsOn = new Period(around.Start.AddHours(-evidence.WindowHours), around.End);
        return context.Damage.Any(damage => (damage.Source ?? evidence.Source) == evidence.Source && damage.Period.Overlaps(restsOn));
    }

    /// <summary>Whether readings that it rests on have gone from the store, and nobody deleted them. A correction leaves no gap.</summary>
    private bool HasLostReadings(Risk risk) =>
        risk.Evidence.Readings is { } readings
        && views is [var view, ..]
        && (view.Rain.Gauge?.MinutesIn(readings.Period) ?? 0) < readings.Minutes
        && !context.WereDeleted(risk);

    /// <summary>Only a sound run of the risk's own source answers for it. Once that source has stopped, any other may.</summary>
    private StationView? Answering(Risk risk)
    {
        var evidence = risk.Evidence;
        var hasStopped = true;
        foreach (var timeline in context.Timelines)
            hasStopped &= timeline.Run.Source != evidence.Source;
        foreach (var view in views)
        {
            var run = view.Rain.Timeline.Run;
            var isOfSource = run.Source == evidence.Source;
            var isItsOwn = isOfSource && run.RunTime == evidence.RunTime;
            var mayAnswer = isItsOwn || (run.IsSoundAt(risk.Station.Id) && (hasStopped || (isOfSource && run.RunTime > evidence.RunTime)));
            if (mayAnswer && view.Rain.Newest is not null && evidence.WindowHours % run.WindowHours == 0)
                return view;
        }

        return null;
    }

    /// <summary>Whether the runs that gave the past hours of its total have gone from the store.</summary>
    private bool HasLostItsPast(Risk risk, StationTimeline rain)
    {
        var total = risk.Evidence.Total;
        if (total.Start >= now || total.IsOver(now) || risk.Evidence.Fallen is { Basis: FallenRain.ByGauge })
            return false;
        var fallen = rain.Total(risk.Evidence.WindowHours, rain.Timeline.HourOf(total.End)).Fallen();
        return fallen?.UnknownHours > (risk.Evidence.Fallen?.UnknownHours ?? 0);
    }

    /// <summary>Whether the gauge's last hours had heavy rain, over twice what is forecast for them or for the next ones.</summary>
    private bool IsPouring(StationTimeline rain)
    {
        if (rain.Gauge is not { Segments: [.., var last] } gauge || now - last.Period.End > NewsOfGauge)
            return false;
        var before = new Period(last.Period.End - PouringTime, last.Period.End);
        var after = new Period(last.Period.End, last.Period.End + PouringTime);
        double ForecastMm(Period period) =>
            rain.Timeline.HoursIn(period).Select(rain.ForecastMm).DefaultIfEmpty().Average() * PouringTime.TotalHours;
        var mm = gauge.MmIn(before);
        return mm >= PouringMm && mm > 2 * Math.Min(ForecastMm(before), ForecastMm(after));
    }

    /// <summary>Whether the risk's rule would hold, had the members that were dropped as faulty all had the rain.</summary>
    private static bool CouldHold(Risk risk, StationView view, double lostShare, List<Outlook> outlooks) =>
        outlooks
            .Where(outlook => outlook.Station.Rain == view.Rain && risk.Evidence.IsOf(outlook.Rule))
            .Any(outlook => outlook.ChanceIn(risk.Period.WidenedBy(StormTimes.DrySpell)) + lostShare >= outlook.Rule.HoldProbability);

    /// <summary>The hours near those that the run cannot see, and those in which a lower chance may be only a change of method.</summary>
    private Risk? PartInDoubt(Risk risk, TimeSpan margin, StationView view)
    {
        if (!doubtsByView.TryGetValue(view, out var doubts))
            doubts = doubtsByView[view] = DoubtfulHours(view.Rain);
        Risk? kept = null;
        foreach (var (hours, isSeen, isRaw, hasOutgrown) in doubts)
        {
            var hasOtherMethod = isRaw || (hasOutgrown && !risk.Evidence.Beyond.HasFlag(Beyond.Amount));
            var inDoubt = isSeen ? hours : hours.WidenedBy(margin);
            if (!inDoubt.Overlaps(risk.Period) || (isSeen && !(hasOtherMethod && risk.CalibratedTime?.Overlaps(hours) == true)))
                continue;
            var part = inDoubt.SharedWith(risk.Period);
            var reason = isSeen ? KeptReasons.Uncalibrated : KeptReasons.Unseen;
            kept = risk with { Period = kept?.Period.SpanWith(part) ?? part, KeptBecause = reason };
        }

        return kept;
    }

    /// <summary>The stretches ahead that the newest run does not have, or has without the model. The last is all after its end.</summary>
    private List<DoubtfulStretch> DoubtfulHours(StationTimeline rain)
    {
        var timeline = rain.Timeline;
        var own = timeline.Runs[0];
        List<DoubtfulStretch> doubts = [];
        for (var edge = 0; edge + 1 < own.Edges.Length; edge++)
        {
            var hours = timeline.PeriodOf(own.Edges[edge], own.Edges[edge + 1]);
            var step = rain.StepAt(own.Edges[edge]);
            var isSeen = step is not null && step.Rain == rain.Newest;
            if (!hours.IsOver(now) && (!isSeen || step is { IsCalibrated: false } or { HasOutgrownTraining: true }))
                doubts.Add(new(hours, isSeen, step is { IsCalibrated: false }, step is { HasOutgrownTraining: true }));
        }

        var end = timeline.TimeOf(own.Edges[^1]);
        doubts.Add(new(new Period(end, end.AddHours(Limits.LeadHours)), IsSeen: false, IsRaw: false, HasOutgrown: false));
        return doubts;
    }

    /// <param name="View">The one that answers for the risk, unless the risk is kept whole in any case.</param>
    private sealed record Answers(StationView? View, Risk? IfMoved, Risk? IfGone);

    private readonly record struct DoubtfulStretch(Period Hours, bool IsSeen, bool IsRaw, bool HasOutgrown);
}
