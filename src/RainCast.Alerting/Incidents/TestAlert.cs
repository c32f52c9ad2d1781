using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Alerts.Incidents;

namespace RainCast.Alerting.Incidents;

internal static class TestAlert
{
    private const string Source = "test";

    public static ExtremeRainAlert For(Subscription subscription, DateTimeOffset now)
    {
        var rule = subscription.AllRules()[0];
        var id = Guid.CreateVersion7(now);
        var run = new RunSummary
        {
            RunId = $"{Source}/{now.UtcDateTime.ToKey()}",
            Source = Source,
            RunTime = now,
            Revision = 0,
            WindowHours = rule.WindowHours ?? 6,
            ModelVersion = null,
            Calibrated = false,
            Members = 0,
            MissingMembers = 0,
            Degraded = false,
            Partial = false,
            Simulated = false,
            Notes = ["This is a test. It comes from no forecast."],
        };
        var alert = new ExtremeRainAlert
        {
            Id = id,
            SubscriptionId = subscription.Id,
            IncidentId = id,
            Sequence = 1,
            Status = AlertStatus.Raised,
            Test = true,
            IssuedAt = now,
            Level = rule.Level,
            Headline = "",
            Start = now,
            End = now.AddHours(1),
            Expires = now.AddHours(1),
            WindowHours = run.WindowHours,
            ThresholdMm = rule.ThresholdMm,
            TriggerProbability = rule.TriggerProbability,
            Probability = 0,
            AnyStation = rule.AnyStation,
            StationCount = 0,
            Stations = [],
            Run = run,
            Replaces = [],
        };
        return alert with { Headline = AlertText.Headline(alert) };
    }
}
