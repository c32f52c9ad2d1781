using RainCast.Contracts;

namespace RainCast.Tests.Alerting;

/// <summary>Which runs may raise a warning, and which may take one back.</summary>
public sealed class SourceTests : ShowerStory
{
    private const string Other = "aifs-ens";

    [Fact]
    public void A_run_that_could_not_see_never_clears_nor_lowers_but_may_raise()
    {
        Run(0, [new(96, 0.5, 36)]);
        Assert.Empty(Run(6, [], summary => summary with { Partial = true }));
        Assert.Empty(Run(12, [new(96, 0.5)], summary => summary with { Degraded = true }));
        Assert.Empty(Run(18, [], lastLead: 48));
        Assert.Empty(Run(24, [], source: Other));
        Assert.Empty(Run(30, [], withData: "b"));
        Assert.Equal(AlertLevel.Red, Assert.Single(Run(36, [new(96, 0.5, 65)], summary => summary with { Partial = true })).Level);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(42, [])).Status);
    }

    [Fact]
    public void An_older_run_changes_nothing_and_a_fuller_revision_does()
    {
        Run(12, []);
        Assert.Empty(Run(6, [new(48, 0.5)], arrivesAfter: 15));
        Assert.Single(Run(12, [new(48, 0.5)], summary => summary with { Revision = 2 }, arrivesAfter: 10));
    }

    [Fact]
    public void A_sound_run_that_comes_after_a_newer_degraded_one_still_counts()
    {
        Run(12, [], summary => summary with { Degraded = true });
        Assert.Single(Run(6, [new(48, 0.5)], arrivesAfter: 15));
    }

    [Fact]
    public void A_warning_clears_only_when_every_current_source_agrees()
    {
        Run(0, [new(72, 0.5)]);
        Assert.Empty(Run(0, [new(72, 0.2)], source: Other));
        Assert.Empty(Run(6, []));
        Assert.Empty(Run(6, [], source: Other, lastLead: 24));
        var cleared = Assert.Single(Run(12, [], source: Other));
        Assert.Equal(EndReasons.ForecastFell, cleared.Reason);
    }

    [Fact]
    public void A_source_that_has_stopped_holds_its_warning_for_a_day_and_the_all_clear_says_so()
    {
        Run(0, [new(96, 0.5)], source: Other);
        Assert.Empty(Run(24, []));
        var cleared = Assert.Single(Run(30, []));
        Assert.Equal((AlertStatus.Cleared, EndReasons.SourceStopped, "ifs-ens"), (cleared.Status, cleared.Reason, cleared.Run.Source));
    }

    [Fact]
    public void A_storm_that_one_source_moves_into_anothers_warning_is_merged_and_not_cleared()
    {
        Run(0, [new(24, 1, 70)]);
        Run(0, [new(60, 1, 40)], source: Other);
        Assert.Equal([null, EndReasons.Merged], Run(6, [new(60, 1, 70)]).Select(alert => alert.Reason));
    }

    [Fact]
    public void A_new_source_counts_the_rain_that_another_saw_fall()
    {
        Rules("window=48,mm=80,p=0.3");
        Run(0, [new(12, 1, 60), new(42, 1, 30)]);
        Run(24, [new(42, 1, 30)], source: Other);
        Assert.DoesNotContain(Run(24, [new(42, 1, 5)]), alert => alert.Status != AlertStatus.Updated);
        Assert.Single(World.Open);
    }

    [Fact]
    public void Figures_that_no_later_run_could_see_are_said_to_be_old()
    {
        Run(0, [new(48, 1, 70)]);
        Assert.Contains("figures are from ifs-ens/20260716T0000Z", Assert.Single(Run(6, [new(48, 1, At: "b")], withData: "b")).Description);
    }

    [Fact]
    public void With_no_run_for_days_a_warning_stands_until_its_time()
    {
        Run(0, [new(114, 0.5)]);
        Assert.Empty(At(100));
        Assert.Equal(EndReasons.TimePassed, Assert.Single(At(120)).Reason);
    }

    [Fact]
    public void Simulated_weather_has_no_say_beside_a_real_source()
    {
        Run(0, [new(48, 0.5)]);
        Assert.Empty(Run(6, [new(48, 0.9, 65)], source: "simulated"));
    }
}
