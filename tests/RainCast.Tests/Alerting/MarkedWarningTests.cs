using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Products;
using RainCast.Tests.Support;
using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting;

/// <summary>What a forecast beyond training may do to a warning.</summary>
public sealed class MarkedWarningTests
{
    private readonly WarningWorld world = new(new Subscription { Id = "town", Rules = [AlertRule.Parse("window=6,mm=40,p=0.3")] });
    private DateTime runTime = Gribs.RunTime;

    [Theory]
    [InlineData(Beyond.Place, Beyond.Place)]
    [InlineData(Beyond.None, Beyond.Season)]
    [InlineData(Beyond.Amount, Beyond.Amount)]
    [InlineData(Beyond.Amount, Beyond.None)]
    public void A_marked_station_gets_its_all_clear(Beyond whenRaised, Beyond whenDry)
    {
        Assert.Equal(whenRaised != Beyond.None, Assert.Single(Publish(60, whenRaised)).Stations[0].BeyondTraining);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Publish(5, whenDry)).Status);
    }

    [Fact]
    public void An_ensemble_that_outgrows_the_training_takes_back_no_warning_until_it_is_within_it_again()
    {
        Assert.Single(Publish(60, Beyond.None));
        Assert.Empty(Publish(5, Beyond.Amount));
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Publish(5, Beyond.None)).Status);
    }

    [Theory, InlineData(Beyond.Place), InlineData(Beyond.Amount)]
    public void A_mark_alone_sends_no_message(Beyond mark)
    {
        Assert.Single(Publish(60, Beyond.None));
        Assert.Empty(Publish(60, mark));
    }

    /// <summary>The next run, whose forecast for one fixed window has this median and mark.</summary>
    private List<ExtremeRainAlert> Publish(double medianMm, Beyond mark)
    {
        runTime = runTime.AddHours(6);
        var stormLead = (int)(Gribs.RunTime.AddHours(48) - runTime).TotalHours;
        int[] leads = [.. Enumerable.Range(1, 10).Select(window => 6 * window)];
        var run = MadeRuns.Of(runTime, SmallModel.Stations[..1], leads, (_, _) => MadeRuns.Around(1));
        var dry = new ParametricRain(Head.Mixed, 0.9, 0, 0.3);
        var storm = new ParametricRain(Head.Mixed, 0, Math.Log(medianMm), 0.3) { Beyond = mark };
        var published = RunAssessor.Assess(new ArrivedRun(run, []), null, [], new ProductSettings([10], [0.5], 51, 10), 1);
        var forecast = new RunForecast(run, [.. leads.Select(lead => new ParametricRain?[] { lead == stormLead ? storm : dry })]);
        return world.Publish(published with { Forecast = forecast }, runTime.AddHours(1));
    }
}
