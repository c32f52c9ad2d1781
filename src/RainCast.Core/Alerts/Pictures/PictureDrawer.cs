using RainCast.Core.Alerts.Outlooks;
using RainCast.Core.Alerts.Timelines;

namespace RainCast.Core.Alerts.Pictures;

/// <summary>Draws a subscription's picture from the current runs and the picture before. It has no store and no clock.</summary>
internal sealed class PictureDrawer(Picture before, IReadOnlyList<RunOutlook> runs, DateTime now)
{
    public Picture Draw()
    {
        var earlier = before.Risks.Where(risk => !risk.Period.HasLapsed(now) && !RunAges.IsAhead(risk.Evidence.RunTime, now)).ToList();
        // Rain that is over raises nothing.
        var risks = runs.SelectMany(run => run.Risks(SpellKind.Triggering)).Where(risk => !risk.Period.IsOver(now)).ToList();
        risks.AddRange(earlier.Where(IsUnanswered));

        var byStation = risks.ToLookup(risk => risk.Station.Id);
        foreach (var atStation in earlier.GroupBy(risk => risk.Station.Id))
            risks.AddRange(HeldAt(atStation.Key, [.. atStation], byStation[atStation.Key]));
        foreach (var storm in StormTimes.ByStorm(earlier.Where(risk => !risk.Period.IsOver(now)), risk => risk.Period))
            risks.AddRange(Followed(storm, risks));

        var distant = runs.SelectMany(run => run.Risks(SpellKind.Distant)).Select(risk => risk.Period);
        return new Picture(risks, Period.Joined(distant));
    }

    /// <summary>A source's word stands until it gives a newer one. Once it has stopped, any other may answer for it.</summary>
    private bool IsUnanswered(Risk risk)
    {
        var hasStopped = !runs.Any(run => run.Run.Source == risk.Evidence.Source);
        bool MayAnswer(RunOutlook run) => hasStopped || (run.Run.Source == risk.Evidence.Source && run.Run.RunTime >= risk.Evidence.RunTime);
        return !runs.Any(run => MayAnswer(run) && run.CouldSee(risk));
    }

    /// <summary>Below its trigger a rule keeps a level and a time that were reached, and adds to neither.</summary>
    private List<Risk> HeldAt(string stationId, List<Risk> earlier, IEnumerable<Risk> standing)
    {
        var signs = runs.SelectMany(run => run.RisksAt(stationId, SpellKind.Holding)).Where(sign => !sign.Period.HasLapsed(now)).ToList();
        List<Risk> held = [];
        void Hold(Risk risk)
        {
            if (!standing.Concat(held).Any(other => Includes(other, risk)))
                held.Add(risk);
        }

        foreach (var risk in earlier.OrderByDescending(risk => risk.Level))
        {
            foreach (var sign in signs.Where(sign => sign.Period.Overlaps(risk.Period)))
                Hold(NoGraverThan(risk, sign) with { Period = sign.Period.SharedWith(risk.Period) });
        }

        held.RemoveAll(risk => risk.Period.HasLapsed(now));

        // Where nothing is left in a risk's own hours, a sign near them is the same rain at another time.
        foreach (var risk in earlier.OrderByDescending(risk => risk.Level))
        {
            var left = standing.Concat(held).Where(other => other.Period.IsOneStormWith(risk.Period)).ToList();
            var moved = signs.Where(sign => !sign.Period.IsOver(now) && sign.Period.IsOneStormWith(risk.Period));
            foreach (var sign in moved.Select(sign => NoGraverThan(risk, sign)))
            {
                if (!left.Exists(other => other.Level >= sign.Level))
                    Hold(sign);
            }
        }

        return held;
    }

    /// <summary>A storm that has left its stations has not gone while a rule holds at others, or if it has slipped past the horizon.</summary>
    private List<Risk> Followed(List<Risk> storm, List<Risk> standing)
    {
        var period = Period.Spanning(storm.Select(risk => risk.Period));
        if (standing.Exists(risk => risk.Period.IsOneStormWith(period)))
            return [];

        var gravest = storm.MaxBy(risk => risk.Level) ?? storm[0];
        var elsewhere = runs.SelectMany(run => run.Risks(SpellKind.Holding))
            .Where(sign => !sign.Period.IsOver(now) && sign.Period.Touches(period))
            .Select(sign => NoGraverThan(gravest, sign))
            .ToList();
        if (elsewhere.Count > 0)
            return elsewhere;

        var slipped = runs.SelectMany(run => run.Risks(SpellKind.Distant))
            .Where(sign => !sign.Period.IsOver(now) && period.CouldMoveTo(sign.Period))
            .Where(sign => !before.Distant.Any(known => known.IsOneStormWith(sign.Period) && !known.IsOneStormWith(period)));
        return StormTimes.ByStorm(slipped, sign => sign.Period).FirstOrDefault() ?? [];
    }

    private static Risk NoGraverThan(Risk earlier, Risk sign) => sign.Level > earlier.Level ? sign with { Level = earlier.Level } : sign;

    // Each source's word is kept apart, since it must stand if that source's next run cannot see the storm.
    private static bool Includes(Risk one, Risk other) =>
        one.Evidence.Source == other.Evidence.Source
        && one.Evidence.RunTime >= other.Evidence.RunTime
        && one.Level >= other.Level
        && one.Period.Contains(other.Period);
}
