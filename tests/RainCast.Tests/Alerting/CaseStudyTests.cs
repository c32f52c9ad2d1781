using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class CaseStudyTests : Towns
{
    private const int LongAgo = -24 * 800;

    [Fact]
    public async Task An_old_run_is_marked_reaches_no_webhook_and_touches_no_live_incident()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")));
        await Cycle(0, [new("A", 30, 70)], WebhookReceiver.AllowLoopback);
        await Cycle(LongAgo, [new("B", LongAgo + 30, 70)], WebhookReceiver.AllowLoopback);
        await Cycle(LongAgo + 6, [], WebhookReceiver.AllowLoopback);

        var alerts = await Alerts("town");
        Assert.Equal(
            [(false, AlertStatus.Raised), (true, AlertStatus.Raised), (true, AlertStatus.Cleared)],
            alerts.Select(a => (a.CaseStudy, a.Status))
        );
        Assert.All(alerts[1..], alert => Assert.Matches($@"^\[CASE STUDY\] .* {Hour(LongAgo + 30).Year} ", alert.Headline));
        Assert.Equal(alerts[0].Id, Assert.Single(receiver.Received).Id);
        Assert.Contains(await Store.AlertStates().OpenAsync(Cancel), open => open.Id == alerts[0].Id);
        Assert.Equal(["Actual", "Exercise", "Exercise"], Cap.Messages(StorePath, "town").Select(message => message.Text("status")));
    }

    [Fact]
    public async Task An_earlier_storm_starts_another_story_and_a_run_just_behind_says_that_it_raises_nothing()
    {
        await Cycle(LongAgo, []);
        Assert.Contains("A newer run has been taken into account", (await Cycle(LongAgo - 6, [new("A", LongAgo + 24, 70)])).Errors);
        await Cycle(2 * LongAgo, [new("B", 2 * LongAgo + 24, 70)]);
        Assert.Equal("B", Named(await Alerts()));
    }
}
