using RainCast.Contracts;

namespace RainCast.Tests.Alerting;

/// <summary>The storm of docs/deciding.md.</summary>
public sealed class WorkedStormTests : ShowerStory
{
    [Fact]
    public void The_dam_hears_what_the_page_says()
    {
        Rules("window=48,mm=80,p=0.3,level=red");
        var raised = Assert.Single(Run(0, [new(30, 0.6, 45), new(36, 0.6, 45)]));
        Assert.Equal((Start.AddHours(24), Start.AddHours(36), 0.6), (raised.Start.UtcDateTime, raised.End.UtcDateTime, raised.Probability));

        Assert.Empty(Run(6, [new(36, 0.6, 45), new(42, 0.6, 45)]));
        Assert.Equal(Start.AddHours(42), World.Current[0].End);
        Assert.Empty(Run(12, [], lastLead: 42));
        Assert.Equal(KeptReasons.Unseen, World.Current[0].Stations[0].KeptBecause);
        Assert.Empty(Run(18, [new(36, 0.2, 45), new(42, 0.2, 45)]));
        Assert.Equal(0.2, World.Current[0].Probability);

        Gauge(36, 6, 85);
        Assert.Equal("measured a", Changes(Assert.Single(At(37))));
        Assert.Empty(Run(36, []));
        Assert.Equal(EndReasons.TimePassed, Assert.Single(At(66)).Reason);
    }
}
