using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Tests.Alerting;

/// <summary>What it takes to take a warning back, and what must not stand in the way.</summary>
public sealed class AllClearTests : ShowerStory
{
    public AllClearTests() => Rules("mm=20,p=0.3");

    [Fact]
    public void A_storm_whose_hour_becomes_uncertain_is_held_by_its_chance_over_the_day_around_it()
    {
        Run(0, [new(48, 0.9)]);
        Assert.DoesNotContain(Run(6, Scattered(first: 30, windows: 8, share: 0.1)), alert => alert.Status != AlertStatus.Updated);
        var current = Assert.Single(World.Current);
        Assert.Equal((0.8, 0.1), (current.Probability, current.Stations[0].Probability));
        Assert.Contains("80% chance of more than 20 mm in 6 h at A, at some time from", current.Description);
    }

    [Theory, InlineData(12, 0), InlineData(24, 1)]
    public void A_rule_with_within_adds_up_the_hours_of_its_span(int within, int alerts)
    {
        Rules($"mm=20,p=0.3,within={within}");
        Assert.Equal(alerts, Run(0, Scattered(first: 30, windows: 8, share: 0.1)).Count);
    }

    [Fact]
    public void A_run_must_see_a_day_past_the_warning()
    {
        Run(0, [new(78, 0.9)]);
        Assert.Empty(Run(6, [], lastLead: 90));
        Assert.Equal(KeptReasons.Unseen, Assert.Single(World.Current).Stations[0].KeptBecause);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(12, [], lastLead: 90)).Status);
    }

    [Fact]
    public void Hours_that_a_run_cannot_see_do_not_hold_the_rest()
    {
        Run(0, [.. Enumerable.Range(4, 13).Select(window => new Shower(6 * window, 0.9))]);
        var update = Assert.Single(Run(6, [], lastLead: 84));
        Assert.Equal((Start.AddHours(90), Start.AddHours(96)), (update.Start.UtcDateTime, update.End.UtcDateTime));
    }

    [Fact]
    public void A_raw_window_holds_only_its_own_hours_and_only_if_the_model_had_warned_of_them()
    {
        Calibrates = lead => lead is >= 24 and <= 48;
        Run(0, [new(24, 1), new(30, 1), new(36, 1), new(42, 1), new(48, 1), new(54, 1), new(60, 1)]);
        var update = Assert.Single(Run(6, []));
        Assert.Equal((Start.AddHours(24), KeptReasons.Uncalibrated), (update.End.UtcDateTime, update.Stations[0].KeptBecause));
    }

    [Fact]
    public void A_gauge_that_pours_against_the_forecast_holds_it_until_it_stops()
    {
        Run(0, [new(18, 0.9)]);
        Gauge(14, 1, 14);
        Assert.Empty(Run(12, [], arrivesAfter: 2.2));
        Gauge(17, 3, 0);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(At(17.1)).Status);
    }

    [Theory, InlineData(30, 0), InlineData(96, 1)]
    public void Damage_holds_only_a_warning_that_rests_on_it(int stormHour, int alerts)
    {
        Run(0, [new(stormHour, 0.9)]);
        World.Damage.Add(new("A day is damaged.", new Period(Start, Start.AddDays(1))));
        Assert.Equal(alerts, Run(6, []).Count);
    }

    [Fact]
    public void With_daily_windows_a_dry_run_clears_what_the_run_before_had_warned_of()
    {
        WindowHours = 24;
        var raised = Assert.Single(Run(0, [new(30, 1, 70)]));
        Assert.Equal((Start.AddHours(24), Start.AddHours(30)), (raised.Start.UtcDateTime, raised.End.UtcDateTime));
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(12, [])).Status);
    }

    [Fact]
    public void With_daily_steps_the_gauge_and_a_newer_run_deny_a_window_between_them()
    {
        WindowHours = 24;
        HasLead = lead => lead % 24 == 0;
        Assert.Single(Run(0, [new(18, 1, 70)]));
        Gauge(12, 12, 0);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(12, [])).Status);
    }

    [Fact]
    public void With_daily_windows_the_first_hours_add_to_what_fell()
    {
        WindowHours = 24;
        Rules("window=24,mm=60,p=0.3");
        Gauge(24, 12, 30);
        Assert.Equal(65, Assert.Single(Run(24, [new(36, 1, 35)])).Stations[0].MedianMm);
    }

    [Fact]
    public void Another_model_is_given_as_the_reason()
    {
        Run(0, [new(48, 0.9)], run => run with { ModelVersion = "old" });
        Assert.Equal(EndReasons.ModelChanged, Assert.Single(Run(6, [], run => run with { ModelVersion = "new" })).Reason);
    }

    [Fact]
    public void A_last_alert_gives_no_station_the_gravest_ones_amount()
    {
        Rules("mm=20,p=0.3", "mm=60,p=0.3,level=red");
        Run(0, [new(48, 1, 70), new(48, 1, At: "bcde")]);
        Assert.StartsWith("Cleared: the warning (up to red) for A, B, C and 2 more from", Assert.Single(Run(6, [])).Description);
    }

    /// <summary>A shower that is in other members in each window.</summary>
    private static Shower[] Scattered(int first, int windows, double share) =>
        [.. Enumerable.Range(0, windows).Select(window => new Shower(first + 6 * window, share, FirstMember: (int)(50 * share) * window))];
}
