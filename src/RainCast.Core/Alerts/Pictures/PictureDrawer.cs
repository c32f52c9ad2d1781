using RainCast.Core.Alerts.Outlooks;

namespace RainCast.Core.Alerts.Pictures;

/// <summary>Draws a subscription's picture from the current runs and the picture before. It has no store and no clock.</summary>
internal sealed class PictureDrawer(Picture before, IReadOnlyList<RunOutlook> runs, Moment moment)
{
    private readonly DateTime now = moment.Now;

    public Picture Draw()
    {
        var earlier = before.Stations.ToDictionary(risks => risks[0].Station.Id);
        var ids = runs.SelectMany(run => run.StationIds).Union(earlier.Keys);
        var stations = ids.Select(id => DrawStation(id, earlier.GetValueOrDefault(id, []))).Where(risks => risks.Length > 0);
        var distant = runs.SelectMany(run => run.Risks(SpellKind.Distant)).Select(risk => risk.Period);
        var picture = new Picture([.. stations], Period.Joined(distant));

        var periods = picture.Periods();
        foreach (var storm in StormTimes.Storms(before.Periods().Where(period => !period.IsOver(now))))
        {
            if (!periods.Any(period => period.IsOneStormWith(storm)))
                picture = picture.With(Followed(storm));
        }

        return picture;
    }

    private Risk[] DrawStation(string id, Risk[] earlier)
    {
        var triggering = runs.Select(run => run.RisksAt(id, SpellKind.Triggering)).ToArray();
        var holding = earlier.Length == 0 ? [] : runs.Select(run => run.RisksAt(id, SpellKind.Holding)).ToArray();
        return moment.StationPictures.Of([.. triggering, .. holding, .. earlier], () =>
            new StationDrawer(earlier, runs, moment).Draw(triggering.SelectMany(risks => risks), holding.SelectMany(risks => risks))
        );
    }

    /// <summary>
    /// A storm that has left its stations has not gone while a rule holds at others, or if it has slipped past the horizon.
    /// </summary>
    private List<Risk> Followed(Period storm)
    {
        var earlier = before.Within(storm).SelectMany(risks => risks).Where(risk => risk.MayStand(now)).ToList();
        if (earlier.Count == 0)
            return [];
        var level = earlier.Max(risk => risk.Level);
        var elsewhere = runs.SelectMany(run => run.Risks(SpellKind.Holding))
            .Where(sign => !sign.Period.IsOver(now) && sign.Period.Touches(storm))
            .Select(sign => sign.NoGraverThan(level))
            .ToList();
        if (elsewhere.Count > 0)
            return elsewhere;

        var slipped = runs.SelectMany(run => run.Risks(SpellKind.Distant))
            .Where(sign => !sign.Period.IsOver(now) && storm.CouldMoveTo(sign.Period))
            .Where(sign => !before.Distant.Any(known => known.IsOneStormWith(sign.Period) && !known.IsOneStormWith(storm)))
            .ToList();
        var nearest = StormTimes.Storms(slipped.Select(sign => sign.Period)).FirstOrDefault();
        return slipped.FindAll(sign => nearest.Contains(sign.Period));
    }
}
