using RainCast.Contracts;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Compares what one subscriber hears and holds with what its oracle says that it must.</summary>
internal sealed class SubscriberCheck
{
    private readonly Weather weather;
    private readonly Tally tally;
    private readonly ModelClient client = new();
    private readonly ModelClient badlyServed = new();
    private readonly UnreliablePost post;

    public SubscriberCheck(Weather weather, Tally tally)
    {
        this.weather = weather;
        this.tally = tally;
        Oracle = new Oracle(weather);
        Audit = new MessageAudit(tally);
        post = new UnreliablePost(badlyServed, tally);
    }

    public Oracle Oracle { get; }

    public MessageAudit Audit { get; }

    /// <summary>After a restore with no restating, the client may hold anything. Only the ids and sequences are still promised.</summary>
    public bool IsInStep { get; set; } = true;

    public static DateTimeOffset TimeOf(double hour) => MadeRun.Start.AddMinutes(Math.Round(60 * hour));

    public void Hear(ExtremeRainAlert alert)
    {
        Audit.Take(alert);
        Assert.True(client.Hear(alert), "The client drops a newer alert.");
        post.Send(alert);
    }

    /// <param name="alerts">Those that the evaluation sent.</param>
    public void CheckEvaluation(List<ExtremeRainAlert> alerts, int windowHours, bool isAfterRestore)
    {
        foreach (var alert in alerts.Where(alert => alert.Status == AlertStatus.Raised))
            CheckGrounds(alert);
        foreach (var alert in alerts.Where(alert => alert.Status == AlertStatus.Cleared))
            CheckAllClear(alert);
        if (!Oracle.HasNews && !isAfterRestore)
            CheckSilence(alerts);
        if (IsInStep && !isAfterRestore)
            CheckMeasured(windowHours);
        if (Oracle.IsAllDry())
            CheckNothingIsExpected();
    }

    public void CheckClient(double hour)
    {
        var now = TimeOf(hour);
        if (post.TryDeliver())
            Assert.True(client.Standing(now).ToHashSet().SetEquals(badlyServed.Standing(now)), "The order of delivery matters.");
        foreach (var word in Oracle.Words.Where(word => IsInStep && word.Claim.EndHour > hour))
        {
            var (station, rule, endHour) = word.Claim;
            tally.Add($"checked {word.Basis}");
            tally.Add(
                rule.AnyStation ? "checked any station" : rule.WithinHours > 0 ? "checked within" : rule.WindowHours > 0 ? "checked total" : "checked window"
            );
            double[] moments = [Math.Max(hour, endHour - 3), endHour];
            if (!moments.All(moment => client.Holds($"{station}", rule.Level, TimeOf(moment), now)))
                Assert.Fail($"The client lacks a warning that is {word.Basis}.\n{rule.Level} at {station} to hour {endHour}");
        }
    }

    public void CheckNothingStands(double hour) =>
        Assert.True(client.Standing(TimeOf(hour)).Count == 0, "The client holds a warning when all the rain is over.");

    /// <summary>A new warning needs measured rain, or a chance at its rule's trigger at some time.</summary>
    private void CheckGrounds(ExtremeRainAlert raised)
    {
        var stations = raised.AnyStation ? Oracle.Stations : raised.Stations[0].StationId;
        bool Reaches(RunView view)
        {
            var hourly = Enumerable.Range((int)weather.Now + 1, Math.Max(0, view.LastHour - (int)weather.Now));
            return view.Share(stations, hourly, raised.WindowHours, raised.ThresholdMm - Oracle.RoundingMm) >= raised.TriggerProbability;
        }

        tally.Add("checked grounds");
        // A storm that splits in two raises its second part at whatever chance holds it.
        var wasKnown = Audit.Owed.Count > 1;
        Assert.True(raised.Measured || wasKnown || weather.Views.Exists(Reaches), "A warning is raised with no chance at its trigger.");
    }

    private void CheckAllClear(ExtremeRainAlert cleared)
    {
        tally.Add("checked all-clear");
        var from = FigureCheck.HourOf(cleared.Start) - 24;
        var until = FigureCheck.HourOf(cleared.End) + 24;
        Assert.False(weather.DamagedDay is { } day && from < 24 * (day + 1), "An all-clear is sent over damaged readings.");
        foreach (var station in cleared.Stations.Select(station => station.StationId).Where(Oracle.Stations.Contains))
        {
            var isHeld = weather.Views.Exists(view =>
                Oracle.Rules.Exists(rule =>
                    view.Share(station, view.Ends(Math.Max(from, weather.Now - 24), until), Oracle.HoursOf(rule, view), rule.ThresholdMm + Oracle.RoundingMm)
                    >= Oracle.ClearOf(rule)
                )
            );
            Assert.False(isHeld, $"An all-clear is sent where the chance is not low.\nAt {station}");
        }

        var mustSee = cleared.Stations.All(station => station.Measured is not null) ? weather.Now : until;
        var sees = weather.Views.Exists(view => view.Run.Hour + view.Run.LastLead >= mustSee);
        Assert.True(sees || mustSee <= weather.Now, "An all-clear is sent by a run that ends too soon.");
    }

    private void CheckMeasured(int windowHours)
    {
        // More of the rain that was warned of does not prolong what the client holds.
        var stations = client.Standing(TimeOf(weather.Now - 18)).SelectMany(alert => alert.Stations).ToList();
        foreach (var id in Oracle.Stations)
        {
            foreach (var rule in Oracle.PassedAt(id, windowHours))
            {
                tally.Add("checked measured");
                var isTold = stations.Exists(station => station.StationId == $"{id}" && station.Measured?.Level >= rule.Level);
                Assert.True(isTold, $"Measured rain is not told.\n{rule.Level} at {id}");
            }
        }
    }

    private void CheckSilence(List<ExtremeRainAlert> alerts)
    {
        if (Audit.Owed.Count > 0)
            tally.Add("checked silence");
        var isByTime = alerts.TrueForAll(alert => alert.Reason is EndReasons.TimePassed or EndReasons.RainOver);
        Assert.True(isByTime, "A message is sent when nothing has changed.");
    }

    private void CheckNothingIsExpected()
    {
        tally.Add("checked all dry");
        var now = TimeOf(weather.Now);
        var remembered = client.Standing(now).Where(alert => IsInStep && Audit.Owed.Contains(alert.IncidentId));
        Assert.False(remembered.Any(alert => alert.End > now), "The client expects rain that every source has dropped.");
    }
}
