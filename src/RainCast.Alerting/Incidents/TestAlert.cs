using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Warnings;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Incidents;

internal static class TestAlert
{
    private const string Source = "test";

    public static ExtremeRainAlert For(Subscription subscription, DateTimeOffset now)
    {
        var rule = subscription.AllRules()[0];
        var id = Guid.CreateVersion7(now);
        var run = StandInRun.Of(Source, now.UtcDateTime, rule.WindowHours ?? 6, "This is a test. It comes from no forecast.");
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
        return AlertText.Worded(alert);
    }
}
