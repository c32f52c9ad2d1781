using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

/// <summary>Runs in a row through the command line, and what a subscriber must then hold.</summary>
public sealed class WarningStoryTests : Towns
{
    [Fact]
    public async Task A_storm_builds_and_fades()
    {
        foreach (var (at, mm) in new[] { (-18, 25), (-12, 70), (-6, 70), (0, 0) })
            await Cycle(at, [new("A", 30, mm)]);
        Assert.Equal(["Raised Yellow", "Updated Red", "Cleared Red"], (await Alerts()).Select(alert => $"{alert.Status} {alert.Level}"));
    }

    [Fact]
    public async Task A_storm_moves_and_spreads()
    {
        await Cycle(-12, [new("A", 30, 70)]);
        await Cycle(-6, [new("D", 30, 70)]);
        Assert.Equal("D", Named(Standing(await Alerts())));
        await Cycle(0, [new("ABCD", 30, 250)]);
        Assert.Equal("ABCD", Named(Standing(await Alerts())));
    }

    [Fact]
    public async Task A_milder_place_is_named_too_and_has_its_own_block_in_CAP()
    {
        await Cycle(-6, [new("D", 18, 50), new("D", 30, 40), new("A", 48, 70)]);
        Assert.Equal("AD", Named(await Alerts()));
        await Cycle(0, [new("D", 18, 150), new("D", 30, 40), new("A", 48, 70)]);
        Assert.Equal(2, (await Alerts()).Count);

        var blocks = Cap.Messages(StorePath, "default")[0].Blocks();
        Assert.Equal(["Extreme Town A", "Severe Town D"], blocks.Select(block => $"{block.Text("severity")} {block.Text("areaDesc")}"));
        Assert.StartsWith("[UNCALIBRATED] Orange rain warning", blocks[1].Text("headline"));
    }

    [Fact]
    public async Task No_all_clear_while_it_rains_as_warned()
    {
        await Subscribe("town", "--station", "A", "--preset", "dwd");
        foreach (var at in new[] { -6, 0 })
            await Cycle(at, [new("A", 0, 62), new("A", 6, 9.6), new("A", 12, 9.6), new("A", 18, 9.6)]);
        Assert.Equal(AlertStatus.Raised, Assert.Single(await Alerts("town")).Status);
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task Fallen_rain_counts_whether_the_readings_come_before_the_run_or_after_it(bool readingsFirst)
    {
        await Subscribe("dam", "--station", "A", "--rule", "window=48,mm=80,p=0.3,level=red");
        await Cycle(-24, []);
        if (readingsFirst)
            await Gauge("A", 15, [-18, -12, -6, 0]);
        await Cycle(0, [new("A", 6, 15), new("A", 12, 15), new("A", 18, 15), new("A", 24, 15)]);
        if (!readingsFirst)
            Assert.Contains("ALERT raised for dam", (await Gauge("A", 15, [-18, -12, -6, 0])).Output);
        Assert.Contains("60 mm has fallen, by the gauge", Assert.Single(await Alerts("dam")).Description);
    }

    [Fact]
    public async Task With_long_windows_rain_that_the_gauge_confirms_is_not_counted_twice()
    {
        await Subscribe("dam", "--station", "A", "--rule", "window=24,mm=50,p=0.3");
        await Cycle(-18, [new("A", -6, 42)], "--window", "24");
        await Gauge("A", 0, [-12]);
        await Gauge("A", 42, [-6]);
        await Gauge("A", 0, [0]);
        Assert.Empty(await Alerts("dam"));
    }

    [Fact]
    public async Task An_earlier_storm_is_no_all_clear()
    {
        await Cycle(-6, [new("A", 42, 70)]);
        await Cycle(0, [new("A", 12, 70)]);
        Assert.Equal([AlertStatus.Raised, AlertStatus.Updated], (await Alerts()).Select(alert => alert.Status));
    }

    [Fact]
    public async Task One_source_does_not_clear_anothers_warning()
    {
        Rain[] storm = [new("A", 30, 70)];
        await Cycle(-18, storm, "--source", "aifs-ens");
        await Cycle(-18, storm);
        await Cycle(-12, storm);
        await Cycle(-12, [], "--source", "aifs-ens");
        Assert.Equal(AlertStatus.Raised, Assert.Single(await Alerts()).Status);
    }

    [Fact]
    public async Task Merged_incidents_both_end()
    {
        await Cycle(-12, [new("A", 18, 70), new("A", 66, 70)]);
        await Cycle(-6, [new("A", 18, 70), new("A", 42, 70), new("A", 66, 70)]);
        await Cycle(0, []);
        var alerts = await Alerts();
        Assert.Equal([EndReasons.Merged, EndReasons.ForecastFell], alerts.Select(alert => alert.Reason).OfType<string>());
        Assert.Empty(Standing(alerts));
        Assert.Single(Cap.Messages(StorePath, "default"), message => message.Text("msgType") == "Cancel");
    }

    [Fact]
    public async Task A_run_from_the_future_is_refused()
    {
        await Cycle(-6, [new("A", 30, 80)]);
        (await Cli("forecast", Grib(365 * 24, []), "--stations", Table, "--store", StorePath)).Refused("in the future");
        await Cycle(0, [new("A", 30, 80), new("B", 78, 100)]);
        Assert.Equal("AB", Named(Standing(await Alerts())));
    }

    [Fact]
    public async Task Rain_that_is_over_raises_nothing()
    {
        await Cycle(-18, [new("A", -12, 40)]);
        Assert.Empty(await Alerts());
    }

    [Fact]
    public async Task A_missing_first_step_is_partial()
    {
        await InStore("forecast", Grib(0, [new("A", 12, 100)], first: 12), "--stations", Table);
        var products = new ProductStore(Store);
        Assert.True(Assert.Single(await products.NewestAsync(null, 1, Cancel)).Run.Partial);
    }

    [Fact]
    public async Task A_new_subscriber_hears_of_the_storm()
    {
        await Cycle(0, [new("A", 18, 100)]);
        await Subscribe("town", "--station", "A", "--rule", "mm=30,p=0.3");
        Assert.Equal("A", Named(Standing(await Alerts("town"))));
    }

    [Fact]
    public async Task A_rule_that_cannot_fire_is_refused()
    {
        await Cycle(0, []);
        (await Subscribe("town", "--station", "A", "--rule", "window=9,mm=20,p=0.3")).Refused("9 h cannot be made of 6 h windows");
    }

    [Fact]
    public async Task One_wet_member_is_no_certainty()
    {
        var late = Grib(0, [new("A", 24, 65)], first: 18, last: 24, members: 1);
        await InStore("forecast", Grib(0, [], last: 12), late, "--stations", Table);
        Assert.Empty(await Alerts());
    }
}
