using System.Text.Json;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Observations;
using RainCast.Tests.Support;
using RainCast.Warnings;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Plays a history to the product and to the oracles, and after each step compares what each client holds.</summary>
internal sealed class HistoryCheck(Tally tally)
{
    private readonly WarningWorld world = new(null);
    private readonly Weather weather = new();
    private readonly Dictionary<string, SubscriberCheck> subscribers = [];
    private Action restore = () => { };
    private int windowHours = 6;
    private double hour;

    /// <summary>The steps and alerts so far, to explain a failure.</summary>
    public List<object> Log { get; } = [];

    private DateTimeOffset Now => SubscriberCheck.TimeOf(hour);

    public void Play(IEnumerable<Step> steps)
    {
        foreach (var step in steps)
        {
            hour = step.Hour;
            Log.Add(step);
            Take(step);
            foreach (var subscriber in subscribers.Values)
                subscriber.CheckClient(hour);
        }

        hour = Math.Max(hour, weather.LastRainHour + 48);
        Send(world.Take(world.Ledger.Lapse(Now)));
        foreach (var subscriber in subscribers.Values)
        {
            subscriber.CheckNothingStands(hour);
            Assert.True(subscriber.Audit.Owed.Count == 0, "An incident gets no last message.");
        }
    }

    private void Take(Step step)
    {
        switch (step)
        {
            case Publish(var run):
                var published = run.Published();
                world.Runs[published.Summary.RunId] = published;
                windowHours = run.WindowHours;
                weather.Take(run);
                break;
            case Report report:
                weather.Take(report);
                tally.Add($"reading of {report.Minutes} minutes");
                LoadReadings();
                break;
            case DamageDay(var day):
                weather.DamagedDay = day;
                tally.Add("damaged blob");
                LoadReadings();
                break;
            case Subscribe terms:
                world.Others.RemoveAll(other => other.Id == terms.Id);
                world.Others.Add(
                    new Subscription { Id = terms.Id, Stations = [.. terms.Stations.Select(id => $"{id}")], Rules = terms.Rules() }
                );
                subscribers.TryAdd(terms.Id, new SubscriberCheck(weather, tally));
                subscribers[terms.Id].Oracle.Take(terms);
                break;
            case Unsubscribe(var id):
                world.Others.RemoveAll(other => other.Id == id);
                break;
            case Sweep:
                Send(world.Take(world.Ledger.Lapse(Now)));
                return;
            case BackUp:
                TakeBackup();
                return;
            case Restore(var restates):
                RestoreBackup(restates);
                return;
        }

        Evaluate(isAfterRestore: false);
    }

    private void LoadReadings()
    {
        world.Readings.Clear();
        world.Readings.AddRange(
            from report in weather.Reports
            from station in report.Stations
            from reading in report.Readings()
            select new GaugeReading(
                $"{station}", MadeRun.Start.AddMinutes(reading.EndMinute), TimeSpan.FromMinutes(report.Minutes), reading.Mm
            )
        );
        world.Damage.Clear();
        if (weather.DamagedDay is { } day)
            world.Damage.Add(new("A day is damaged.", new Period(MadeRun.Start.AddDays(day - 1), MadeRun.Start.AddDays(day + 1))));
    }

    private void TakeBackup()
    {
        var ledger = world.Ledger;
        var kept = subscribers.Values.Select(one => (Check: one, one.Oracle.Words, Owed: one.Audit.Owed.ToHashSet())).ToList();
        restore = () =>
        {
            world.Ledger = ledger;
            foreach (var (check, words, owed) in kept)
            {
                check.Oracle.Words = words;
                check.Audit.Owed = [.. owed];
            }
        };
    }

    private void RestoreBackup(bool restates)
    {
        // A restore takes time. Sequences rise by the second, so they rely on that.
        hour += 1 / 60.0;
        restore();
        foreach (var subscriber in subscribers.Values)
            subscriber.IsInStep = restates;
        tally.Add(restates ? "restore" : "restore with no restating");
        Evaluate(isAfterRestore: true);
        if (restates)
            Send(world.Take(world.Ledger.Restate(last => last.IssuedAt < Now, Now)));
    }

    private void Evaluate(bool isAfterRestore)
    {
        var present = world.Others.ConvertAll(subscription => subscription.Id);
        Send(world.Take(world.Ledger.Close(id => !present.Contains(id), EndReasons.SubscriptionRemoved, Now)));
        weather.Look(hour);
        var before = world.Ledger;
        var alerts = world.Evaluate(Now);
        Send(alerts);
        foreach (var (id, subscriber) in subscribers)
        {
            if (!present.Contains(id))
            {
                subscriber.Oracle.Words = [];
                continue;
            }

            subscriber.Oracle.Evaluate();
            subscriber.CheckEvaluation(alerts.FindAll(alert => alert.SubscriptionId == id), windowHours, isAfterRestore);
        }

        var figures = new FigureCheck(weather, world.Runs, tally);
        foreach (var current in world.Current.Where(alert => alert.End > Now && HasRisks(alert)))
            figures.Check(current);
        if (alerts.Count == 0)
            return;
        CheckAlone(alerts[^1].SubscriptionId, before, alerts);
        CheckSecondLook();
    }

    /// <summary>An incident keeps its last figures while it runs out.</summary>
    private bool HasRisks(ExtremeRainAlert alert) =>
        world.Ledger.Warnings[alert.SubscriptionId].Risks.All().Any(risk => risk.Period.Overlaps(Period.Between(alert.Start, alert.End)));

    private void Send(List<ExtremeRainAlert> alerts)
    {
        foreach (var alert in alerts)
        {
            Log.Add(alert);
            Assert.True(alert.Headline.Length <= 140, $"A headline is too long.\n{alert.Headline}");
            subscribers[alert.SubscriptionId].Hear(alert);
        }
    }

    private void CheckAlone(string id, Ledger before, List<ExtremeRainAlert> together)
    {
        if (world.Others.Count == 1)
            return;
        tally.Add("checked alone");
        List<Subscriber> one = [world.Others.Find(subscription => subscription.Id == id).AsSubscriber()];
        var alone = before.Evaluate(one, world.Context(Ledger.LongestHours(one), Now.UtcDateTime)).Alerts;
        var own = together.FindAll(alert => alert.SubscriptionId == id);
        Assert.True(JsonSerializer.Serialize(alone) == JsonSerializer.Serialize(own), "A subscriber hears something else beside others.");
    }

    private void CheckSecondLook()
    {
        var again = world.Evaluate(Now);
        Log.AddRange(again);
        Assert.True(again.Count == 0, "Evaluating again sends a message.");
    }
}
