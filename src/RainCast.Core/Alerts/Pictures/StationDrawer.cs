using RainCast.Core.Alerts.Outlooks;

namespace RainCast.Core.Alerts.Pictures;

/// <summary>Draws one station's part of a picture: what the runs raise, what they cannot answer, and what they still hold.</summary>
internal sealed class StationDrawer(Risk[] before, IReadOnlyList<RunOutlook> runs, Moment moment)
{
    private readonly DateTime now = moment.Now;
    private readonly List<Risk> risks = [];

    /// <param name="signs">Where the rules are at their clearing probability or above.</param>
    public Risk[] Draw(IEnumerable<Risk> triggering, IEnumerable<Risk> signs)
    {
        var earlier = before.Where(risk => risk.MayStand(now)).OrderByDescending(risk => risk.Level).ToList();
        // Rain that is over raises nothing.
        risks.AddRange(triggering.Where(risk => !risk.Period.IsOver(now)));
        risks.AddRange(earlier.Where(IsUnanswered));

        var holding = signs.Where(sign => !sign.Period.HasLapsed(now)).ToList();
        foreach (var risk in earlier)
            HoldInItsHours(risk, holding);
        foreach (var risk in earlier)
            HoldAtAnotherTime(risk, holding);
        return [.. risks.Select(moment.Shared)];
    }

    /// <summary>A source's word stands until it gives a newer one. Once it has stopped, any other may answer for it.</summary>
    private bool IsUnanswered(Risk risk)
    {
        var hasStopped = !runs.Any(run => run.Run.Source == risk.Evidence.Source);
        bool MayAnswer(RunOutlook run) =>
            hasStopped || (run.Run.Source == risk.Evidence.Source && run.Run.RunTime >= risk.Evidence.RunTime);
        return !runs.Any(run => MayAnswer(run) && run.CouldSee(risk));
    }

    /// <summary>Below its trigger a rule keeps a level and a time that were reached, and adds to neither.</summary>
    private void HoldInItsHours(Risk earlier, List<Risk> signs)
    {
        foreach (var sign in signs)
        {
            if (sign.Period.Overlaps(earlier.Period))
                Hold(sign with { Period = sign.Period.SharedWith(earlier.Period) }, earlier);
        }
    }

    /// <summary>Where nothing is left of a risk, a sign near its hours is the same rain at another time.</summary>
    private void HoldAtAnotherTime(Risk earlier, List<Risk> signs)
    {
        var levelLeft = risks.Where(other => other.Period.IsOneStormWith(earlier.Period)).Max(other => (int?)other.Level) ?? -1;
        if (levelLeft >= (int)earlier.Level)
            return;
        foreach (var sign in signs)
        {
            if ((int)sign.Level > levelLeft && !sign.Period.IsOver(now) && sign.Period.IsOneStormWith(earlier.Period))
                Hold(sign, earlier);
        }
    }

    private void Hold(Risk sign, Risk earlier)
    {
        var held = sign.NoGraverThan(earlier.Level);
        if (!held.Period.HasLapsed(now) && !risks.Exists(other => Includes(other, held)))
            risks.Add(held);
    }

    // Each source's word is kept apart, since it must stand if that source's next run cannot see the storm.
    private static bool Includes(Risk one, Risk other) =>
        one.Level >= other.Level
        && one.Period.Contains(other.Period)
        && one.Evidence.Source == other.Evidence.Source
        && one.Evidence.RunTime >= other.Evidence.RunTime;
}
