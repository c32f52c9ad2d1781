using RainCast.Contracts;
using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting;

/// <summary>The life cycle of incidents as a storm builds, moves and fades.</summary>
public sealed class IncidentTests : ShowerStory
{
    [Fact]
    public void One_storm_over_many_stations_windows_and_rules_is_one_incident_with_its_own_time()
    {
        var alert = Assert.Single(Run(0, [new(48, 0.6, 28, "ab"), new(54, 0.6, 28, "ab")]));
        Assert.Equal(
            (AlertStatus.Raised, AlertLevel.Orange, 12, 40, 0.6, 2),
            (alert.Status, alert.Level, alert.WindowHours, alert.ThresholdMm, alert.Probability, alert.StationCount)
        );
        Assert.Equal(
            (Start.AddHours(42), Start.AddHours(54), 56),
            (alert.Start.UtcDateTime, alert.End.UtcDateTime, alert.Stations[0].MedianMm)
        );
        Assert.Equal(
            "[UNCALIBRATED] Orange rain warning for A and 1 more, Fri 17 Jul 18:00 to Sat 18 Jul 06:00 UTC: 60% chance of over 40 mm in 12 h.",
            alert.Headline
        );
    }

    [Fact]
    public void Each_station_has_its_own_level_and_an_update_says_what_changed_where()
    {
        Assert.Equal("b red, a yellow", Levels(Assert.Single(Run(0, [new(48, 0.5), new(48, 0.5, 65, "b")]))));
        var moved = Assert.Single(Run(6, [new(48, 0.5, 36, "b"), new(48, 0.9, 65, "c")]));
        Assert.Equal(("c red, b orange", "new-places c, milder b, over a"), (Levels(moved), Changes(moved)));
        Assert.Contains("New at C. Milder at B. Over at A.", moved.Description);
        Assert.Equal("graver b, earlier c", Changes(Assert.Single(Run(12, [new(48, 0.5, 65, "b"), new(30, 0.9, 65, "c")]))));
    }

    [Fact]
    public void The_gravest_hours_moving_within_a_storm_is_news()
    {
        Rules("mm=20,p=0.3", "mm=60,p=0.3,level=red");
        Run(0, [new(36, 1), new(42, 1), new(48, 1), new(54, 1, 65)]);
        var update = Assert.Single(Run(6, [new(36, 1, 65), new(42, 1), new(48, 1), new(54, 1)]));
        Assert.Equal("earlier a", Changes(update));
        Assert.Equal(
            [(AlertLevel.Red, Start.AddHours(36)), (AlertLevel.Yellow, Start.AddHours(54))],
            update.Stations[0].Periods.Select(period => (period.Level, period.End.UtcDateTime))
        );
    }

    [Fact]
    public void Two_storms_days_apart_are_two_incidents_and_the_one_that_is_merged_gets_its_own_last_message()
    {
        Rules("window=6,mm=20,p=0.3");
        var raised = Run(0, [new(24, 0.5), new(66, 0.5)]);
        var merging = Run(6, [new(24, 0.5), new(42, 0.5), new(66, 0.5)]);
        Assert.Equal(raised.Select(alert => alert.IncidentId), merging.Select(alert => alert.IncidentId));
        Assert.Equal(raised.Select(alert => alert.Id), merging[0].Replaces.Select(replaced => replaced.Id));
        Assert.Equal(
            (AlertStatus.Expired, EndReasons.Merged, raised[0].IncidentId),
            (merging[1].Status, merging[1].Reason, merging[1].MergedInto)
        );
        Assert.Single(World.Open);
    }

    [Fact]
    public void It_holds_below_the_trigger_and_clears_below_half_of_it()
    {
        Assert.Empty(Run(0, [new(48, 0.28)]));
        Assert.Single(Run(6, [new(48, 0.32)]));
        Assert.Empty(Run(12, [new(48, 0.16)]));
        var cleared = Assert.Single(Run(18, [new(48, 0.14)]));
        Assert.Equal((AlertStatus.Cleared, EndReasons.ForecastFell, 0.14), (cleared.Status, cleared.Reason, cleared.Probability));
        Assert.Empty(World.Open);
    }

    [Fact]
    public void A_storm_that_moves_to_another_station_below_the_trigger_is_no_all_clear()
    {
        Run(0, [new(48, 0.5)]);
        var moved = Assert.Single(Run(6, [new(48, 0.2, 65, "b")]));
        Assert.Equal((AlertStatus.Updated, "b yellow"), (moved.Status, Levels(moved)));
    }

    [Fact]
    public void Only_a_change_of_level_or_of_more_than_six_hours_is_an_update()
    {
        Run(0, [new(48, 0.5)]);
        Assert.Empty(Run(6, [new(54, 0.9)]));
        Assert.Equal("later a", Changes(Assert.Single(Run(12, [new(60, 0.5)]))));
        Assert.Equal(AlertLevel.Red, Assert.Single(Run(18, [new(60, 0.5, 65)])).Level);
        Assert.Empty(Run(24, [new(60, 0.2, 65)]));
        var milder = Assert.Single(Run(30, [new(60, 0.2)]));
        Assert.Equal((AlertStatus.Updated, AlertLevel.Yellow), (milder.Status, milder.Level));
    }

    [Fact]
    public void One_yellow_station_of_many_that_eases_waits_for_the_next_message()
    {
        Run(0, [new(48, 0.5, At: AllStations)]);
        Assert.Empty(Run(6, [new(48, 0.5, At: "abcdefg")]));
        Assert.Empty(Run(12, [new(48, 0.5, At: AllStations)]));
        Assert.Equal("over gh", Changes(Assert.Single(Run(18, [new(48, 0.5, At: "abcdef")]))));
    }

    [Fact]
    public void A_storm_that_passes_over_the_stations_as_warned_is_one_message_and_its_expiry()
    {
        Shower[] storm = [new(24, 1, 65), new(42, 1, 36, "b"), new(60, 1, 22, "c")];
        var alerts = Enumerable.Range(0, 14).SelectMany(run => Run(6 * run, storm)).ToList();
        Assert.Equal([null, EndReasons.TimePassed], alerts.Select(alert => alert.Reason));
    }

    [Fact]
    public void A_storm_that_comes_days_sooner_is_the_same_incident()
    {
        var raised = Assert.Single(Run(0, [new(96, 0.5)]));
        var update = Assert.Single(Run(6, [new(24, 0.5)]));
        Assert.Equal((raised.IncidentId, "earlier a"), (update.IncidentId, Changes(update)));
    }

    [Fact]
    public void An_incident_whose_time_has_passed_expires_and_a_late_run_does_not_raise_it_again()
    {
        Run(0, [new(24, 0.5)]);
        Assert.Equal(EndReasons.TimePassed, Assert.Single(Run(18, [new(24, 0.9)], arrivesAfter: 13)).Reason);
        Assert.Empty(Run(18, [new(24, 0.9)], summary => summary with { Revision = 2 }, arrivesAfter: 14));
    }

    [Fact]
    public void A_rule_of_any_station_adds_up_chances_that_no_one_station_reaches()
    {
        Shower[] apart = [new(48, 0.2), new(48, 0.2, At: "b", FirstMember: 25)];
        Assert.Empty(Run(0, apart));
        Rules("window=6,mm=20,p=0.3,any");
        Assert.Empty(Run(6, [apart[0], apart[1] with { FirstMember = 0 }]));
        var alert = Assert.Single(Run(12, apart));
        Assert.Equal((0.4, "a yellow, b yellow"), (alert.Probability, Levels(alert)));
    }

    [Theory, InlineData(66), InlineData(108)]
    public void Rain_beyond_the_horizon_waits_and_a_storm_that_slips_past_it_is_an_update(int slipsTo)
    {
        Rules("window=6,mm=20,p=0.3,horizon=48");
        Assert.Empty(Run(0, [new(54, 0.9)]));
        Assert.Single(Run(6, [new(54, 0.9)]));
        Assert.Equal("later a", Changes(Assert.Single(Run(12, [new(slipsTo, 0.9)]))));
        Assert.Empty(Run(18, [new(slipsTo, 0.9)]));
    }

    [Fact]
    public void Another_storm_beyond_the_horizon_does_not_pass_for_one_that_has_gone()
    {
        Rules("window=6,mm=20,p=0.3,horizon=48");
        Run(0, [new(30, 0.9), new(102, 0.9)]);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(6, [new(102, 0.9)])).Status);
    }

    [Fact]
    public void A_changed_subscription_ends_its_incident_with_no_all_clear()
    {
        Run(0, [new(48, 0.5)]);
        Rules("mm=21,p=0.3");
        Assert.Empty(At(9));
        Rules("mm=50,p=0.3");
        var last = Assert.Single(At(10));
        Assert.Equal((AlertStatus.Expired, EndReasons.SubscriptionChanged), (last.Status, last.Reason));
    }

    [Fact]
    public void A_station_or_rule_that_is_taken_out_is_not_told_as_the_weather_easing()
    {
        Run(0, [new(48, 1, 70), new(48, 1, At: AllStations[1..])]);
        World.Subscription = World.Subscription with { Stations = [.. AllStations[..^1].Select(id => $"{id}")] };
        Assert.Contains("asks for less at H. That is no all-clear.", Assert.Single(At(9)).Description);
        World.Subscription = World.Subscription with { Preset = null, Rules = [AlertRule.Parse("mm=20,p=0.3")] };
        Assert.Equal("no-longer-asked a", Changes(Assert.Single(At(10))));
    }

    [Fact]
    public void A_station_that_leaves_one_incident_for_another_is_not_said_to_be_safe()
    {
        Run(0, [new(60, 1, At: "ab")]);
        var update = Run(6, [new(60, 1), new(18, 1, At: "b")]).Single(alert => alert.Status == AlertStatus.Updated);
        Assert.Contains("Over at B. Another warning stands for B.", update.Description);
        Assert.Matches(
            "^Cleared: the yellow warning for A from .* is under 1%. The chance is the raw",
            Assert.Single(Run(6, [new(18, 1, At: "b")], run => run with { Revision = 2 })).Description
        );
    }

    [Fact]
    public void After_a_restore_sequences_go_on_rising_and_ids_are_new()
    {
        var backup = World.Ledger;
        var lost = Run(0, [new(48, 0.5)]);
        World.Ledger = backup;
        Assert.NotEqual(lost[0].IncidentId, Assert.Single(At(9)).IncidentId);

        backup = World.Ledger;
        lost = [.. Run(6, [new(48, 0.5, 36)]), .. Run(12, [])];
        World.Ledger = backup;
        var after = Assert.Single(Run(18, [new(48, 0.5, 65)]));
        Assert.All(lost, alert => Assert.True(alert.IncidentId == after.IncidentId && alert.Sequence < after.Sequence));
    }
}
