using RainCast.Contracts;

namespace RainCast.Tests.Alerting;

/// <summary>Rain that is at a rule's trigger, and is easily overlooked.</summary>
public sealed class HiddenRainTests : ShowerStory
{
    [Theory, InlineData(120), InlineData(42)]
    public void A_less_likely_storm_after_a_heavy_one_does_not_pass_for_its_drizzle(int horizon)
    {
        Rules($"window=24,mm=40,p=0.2,horizon={horizon}");
        var alert = Assert.Single(Run(0, [new(24, 1, 65), new(36, 0.2), new(42, 0.2)]));
        Assert.Equal(Start.AddHours(42), alert.End);
    }

    [Fact]
    public void A_less_likely_storm_is_warned_of_when_the_heavy_one_before_it_is_over()
    {
        Rules("window=48,mm=80,p=0.1,level=red");
        Gauge(24, 6, 90);
        var alert = Assert.Single(Run(24, [new(54, 0.1, 45), new(60, 0.1, 45)]));
        Assert.Equal((AlertLevel.Red, Start.AddHours(60)), (alert.Level, alert.End));
    }

    [Fact]
    public void Where_a_run_lacks_a_station_the_run_before_it_says_what_has_fallen()
    {
        Rules("window=24,mm=40,p=0.3");
        Assert.Empty(Run(0, [new(12, 1, 30)]));
        Assert.Empty(Run(6, [], withData: "b"));
        Gauge(16, 4, 15);
        var station = Assert.Single(At(16.5)).Stations[0];
        Assert.Equal((45, FallenRain.ByBoth), (station.Fallen.Mm, station.Fallen.Basis));
    }
}
