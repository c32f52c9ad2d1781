using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Observations;
using RainCast.Tests.Support;
using RainCast.Warnings;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Plays a history to the product and to the oracle, and after each step compares what the client holds.</summary>
internal sealed class HistoryCheck
{
    private readonly WarningWorld world = new(null);
    private readonly Oracle oracle = new();
    private readonly ModelClient client = new();
    private readonly ModelClient badlyServed = new();
    private readonly UnreliablePost post;
    private readonly MessageAudit audit;
    private readonly Tally tally;
    private (Ledger Ledger, List<Word> Words, HashSet<Guid> Owed) backup = (Ledger.Empty, [], []);
    private double hour;

    /// <summary>After a restore with no restating, the client may hold anything. Only the ids and sequences are still promised.</summary>
    private bool isInStep = true;

    public HistoryCheck(Tally tally)
    {
        this.tally = tally;
        post = new UnreliablePost(badlyServed, tally);
        audit = new MessageAudit(tally);
    }

    /// <summary>The steps and alerts so far, to explain a failure.</summary>
    public List<object> Log { get; } = [];

    private DateTimeOffset Now => TimeOf(hour);

    public void Play(IEnumerable<Step> steps)
    {
        foreach (var step in steps)
        {
            hour = step.Hour;
            Log.Add(step);
            Take(step);
            CheckClient();
        }

        hour = Math.Max(hour, oracle.LastRainHour + 6);
        Assert.True(client.Standing(Now).Count == 0, "The client holds a warning when all the rain is over.");
        Send(world.Take(world.Ledger.Lapse(Now)));
        Assert.True(audit.Owed.Count == 0, "An incident gets no last message.");
    }

    private static DateTimeOffset TimeOf(double hour) => MadeRun.Start.AddMinutes(Math.Round(60 * hour));

    private void Take(Step step)
    {
        switch (step)
        {
            case Publish(var run):
                var published = run.Published();
                world.Runs[published.Summary.RunId] = published;
                oracle.Take(run);
                Evaluate();
                break;
            case Report report:
                var end = MadeRun.Start.AddHours(report.EndHour - 6 + report.Hours);
                world.Readings.AddRange(report.Stations.Select(id => new GaugeReading($"{id}", end, report.Hours, report.Mm)));
                oracle.Take(report);
                tally.Add("reading");
                Evaluate();
                break;
            case Subscribe terms:
                var ids = terms.Stations.Select(id => $"{id}").ToList();
                world.Subscription = new Subscription { Id = "s", Stations = ids, Rules = terms.Rules() };
                oracle.Take(terms);
                Evaluate();
                break;
            case Unsubscribe:
                world.Subscription = null;
                Evaluate();
                break;
            case Sweep:
                Send(world.Take(world.Ledger.Lapse(Now)));
                break;
            case BackUp:
                backup = (world.Ledger, oracle.Words, [.. audit.Owed]);
                break;
            case Restore(var restates):
                RestoreBackup(restates);
                break;
            default:
                Evaluate();
                break;
        }
    }

    private void RestoreBackup(bool restates)
    {
        // A restore takes time. Sequences rise by the second, so they rely on that.
        hour += 1 / 60.0;
        world.Ledger = backup.Ledger;
        oracle.Words = backup.Words;
        audit.Owed = [.. backup.Owed];
        isInStep = restates;
        tally.Add(restates ? "restore" : "restore with no restating");
        Evaluate(isAfterRestore: true);
        if (restates)
            Send(world.Take(world.Ledger.Restate(last => last.IssuedAt < Now, Now)));
    }

    private void Evaluate(bool isAfterRestore = false)
    {
        if (world.Subscription is null)
        {
            oracle.Words = [];
            Send(world.Take(world.Ledger.Close(_ => true, EndReasons.SubscriptionRemoved, Now)));
            return;
        }

        oracle.Evaluate(hour);
        var alerts = world.Evaluate(Now);
        Send(alerts);
        foreach (var cleared in alerts.Where(alert => alert.Status == AlertStatus.Cleared))
            CheckAllClear(cleared);
        if (!oracle.HasNews && !isAfterRestore)
            CheckSilence(alerts);
        if (oracle.IsAllDry(hour))
            CheckNothingIsExpected();
        if (alerts.Count > 0)
            CheckSecondLook();
    }

    private void Send(List<ExtremeRainAlert> alerts)
    {
        foreach (var alert in alerts)
        {
            Log.Add(alert);
            audit.Take(alert);
            Assert.True(client.Hear(alert), "The client drops a newer alert.");
            post.Send(alert);
        }
    }

    private void CheckClient()
    {
        if (post.TryDeliver())
            Assert.True(client.Standing(Now).ToHashSet().SetEquals(badlyServed.Standing(Now)), "The order of delivery matters.");
        foreach (var word in oracle.Words.Where(word => isInStep && word.Claim.EndHour > hour))
        {
            var (station, rule, endHour) = word.Claim;
            tally.Add($"checked {word.Basis}");
            tally.Add(rule.AnyStation ? "checked any station" : rule.WindowHours > 6 ? "checked total" : "checked window");
            double[] moments = [Math.Max(hour, endHour - 6), endHour];
            if (!moments.All(moment => client.Holds($"{station}", rule.Level, TimeOf(moment), Now)))
                Assert.Fail($"The client lacks a warning that is {word.Basis}.\n{rule.Level} at {station} to hour {endHour}");
        }
    }

    private void CheckAllClear(ExtremeRainAlert cleared)
    {
        foreach (var station in cleared.Stations)
        {
            var ends = oracle.HoldingAt(station.StationId[0], hour).Select(end => TimeOf(end));
            var isHeld = ends.Any(end => station.Periods.Any(period => period.Start < end && end <= period.End));
            Assert.False(isHeld, $"An all-clear is sent where a source holds the warning.\nAt {station.StationId}");
        }
    }

    private void CheckSilence(List<ExtremeRainAlert> alerts)
    {
        if (audit.Owed.Count > 0)
            tally.Add("checked silence");
        Assert.True(alerts.TrueForAll(alert => alert.Reason == EndReasons.TimePassed), "A message is sent when nothing has changed.");
    }

    private void CheckSecondLook()
    {
        var again = world.Evaluate(Now);
        Log.AddRange(again);
        Assert.True(again.Count == 0, "Evaluating again sends a message.");
    }

    private void CheckNothingIsExpected()
    {
        tally.Add("checked all dry");
        var remembered = client.Standing(Now).Where(alert => isInStep && audit.Owed.Contains(alert.IncidentId));
        Assert.False(remembered.Any(alert => alert.End > Now), "The client expects rain that every source has dropped.");
    }
}
