using CsCheck;
using RainCast.Warnings;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Wording;

namespace RainCast.Tests.Alerting;

/// <summary>What stands between two messages, and when a change of figures is a message.</summary>
public sealed class CurrentFiguresTests : ShowerStory
{
    public CurrentFiguresTests() => Rules("mm=60,p=0.2,level=red");

    [Fact]
    public void A_storm_that_moves_by_six_hours_sends_nothing_and_what_stands_follows_it()
    {
        var sent = Assert.Single(Run(0, [new(30, 0.5, 70)]));
        Assert.Empty(Run(6, [new(36, 0.9, 80)]));
        var current = Assert.Single(World.Current);
        Assert.Equal((sent.Id, Start.AddHours(36), 0.9), (current.Id, current.End.UtcDateTime, current.Probability));
        Assert.Equal(("ifs-ens/20260716T0600Z", Start.AddHours(14)), (current.Run.RunId, current.AsOf?.UtcDateTime));
        Assert.Same(sent, Assert.Single(World.Open));
    }

    [Fact]
    public void A_large_change_within_one_level_is_sent_both_ways()
    {
        Run(0, [new(48, 0.26, 65)]);
        var stronger = Assert.Single(Run(6, [new(48, 1, 200)]));
        Assert.Equal("stronger a", Changes(stronger));
        Assert.EndsWith("over 60 mm in 6 h, perhaps 200 mm.", stronger.Headline);
        Assert.Empty(Run(12, [new(48, 0.26, 65)], run => run with { Partial = true }));
        Assert.Equal("weaker a", Changes(Assert.Single(Run(18, [new(48, 0.26, 65)]))));
    }

    [Fact]
    public void A_large_change_is_sent_though_it_is_not_in_the_likeliest_window()
    {
        Run(0, [new(48, 1, 65), new(54, 0.6, 65)]);
        var update = Assert.Single(Run(6, [new(48, 1, 65), new(54, 0.6, 200)]));
        Assert.Contains("The wettest 6 h have one chance in ten of over 200 mm.", update.Description);
    }

    [Fact]
    public void Rain_that_is_measured_beside_a_graver_forecast_is_in_the_headline()
    {
        Rules("mm=20,p=0.2", "mm=60,p=0.2,level=red");
        Run(0, [new(30, 1, 70, "b")]);
        Gauge(9, 1, 40);
        var update = Assert.Single(At(9.1));
        Assert.EndsWith("40 mm measured at A.", update.Headline);
        Assert.Contains("40 mm measured at A in the 1 h to Thu 16 Jul 09:00 UTC", update.Description);
    }

    [Fact]
    public void A_storm_that_has_begun_and_moves_on_is_later_and_not_longer()
    {
        Run(0, [new(18, 1, 70)]);
        Assert.Equal("later a", Changes(Assert.Single(Run(12, [new(30, 1, 70)], arrivesAfter: 5))));
    }

    [Fact]
    public void The_heaviest_hours_are_given()
    {
        var alert = Assert.Single(Run(0, [new(30, 1, 65), new(36, 1, 90), new(42, 1, 65)]));
        Assert.Contains("Heaviest from Fri 17 Jul 06:00 to Fri 17 Jul 12:00 UTC.", alert.Description);
        Assert.Equal(90, alert.Stations[0].MedianMm);
    }

    [Fact]
    public void A_warning_from_an_old_run_says_so()
    {
        var alert = Assert.Single(Run(0, [new(72, 1, 70)], arrivesAfter: 46));
        Assert.StartsWith("[OLD RUN]", alert.Headline);
        Assert.Contains("more than 46 h old", alert.Description);
    }

    [Fact]
    public void A_headline_with_a_long_name_and_every_caution_fits_and_keeps_its_level_and_time()
    {
        var alert = Assert.Single(Run(0, [new(72, 1, 70, "ab")], run => run with { Partial = true, Degraded = true }, arrivesAfter: 46));
        var stations = alert.Stations.Select(station => station with { Name = new string('x', 200), BeyondTraining = true });
        var headline = AlertText.Worded(alert with { CaseStudy = true, Stations = [.. stations] }).Headline;
        Assert.InRange(headline.Length, 1, 140);
        Assert.Matches(@"^\[CASE STUDY\] .*Red rain warning for x+… and 1 more.*Sat 18 Jul 2026 18:00", headline);
    }

    [Fact]
    public void An_exception_in_one_subscription_stops_no_other_and_leaves_its_warning()
    {
        Run(0, [new(48, 1, 70)]);
        Run(6, [new(48, 1, 70)]);
        Subscriber broken = new("s", "", [AlertRule.Parse("mm=1,p=0.2")], _ => throw new InvalidOperationException("Broken."));
        var step = World.Ledger.Evaluate(
            [broken, World.Subscription.AsSubscriber() with { Id = "t" }], World.Context(0, Start.AddHours(15))
        );
        Assert.Equal(("s", "t"), (Assert.Single(step.Faults).Key, Assert.Single(step.Alerts).SubscriptionId));
        Assert.Same(World.Ledger.Warnings["s"], step.Ledger.Warnings["s"]);
    }

    [Fact]
    public void More_rain_never_gives_a_lower_level_or_an_earlier_end() =>
        Gen.Select(OneOf(6, 24), OneOf(0f, 0, 0, 1, 3, 9, 20, 45).Array[12], Gen.Int[0, 11], OneOf(2f, 15, 60))
            .Sample(
                (windowHours, amountsMm, step, moreMm) =>
                {
                    var less = Outcome(windowHours, amountsMm);
                    var more = Outcome(windowHours, [.. amountsMm.Select((mm, index) => index == step ? mm + moreMm : mm)]);
                    Assert.True(more.Level >= less.Level && more.End >= less.End, $"{less} became {more}.");
                },
                seed: "0000000000a7",
                iter: 400,
                threads: 1
            );

    private static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>The first five amounts have been measured, and the others are forecast.</summary>
    private (int Level, DateTimeOffset End) Outcome(int windowHours, float[] amountsMm)
    {
        WindowHours = windowHours;
        World.Ledger = Ledger.Empty;
        World.Readings.Clear();
        Rules("mm=30,p=0.3,within=24", "window=24,mm=50,p=0.3,level=orange", "window=48,mm=80,p=0.1,level=red");
        foreach (var (index, mm) in amountsMm[..5].Index())
            Gauge(6 * (index + 1), 6, mm);
        var alerts = Run(24, [.. amountsMm.Index().Skip(5).Select(step => new Shower(6 * (step.Index + 1), 0.6, step.Item))]);
        return alerts.Count == 0 ? (-1, default) : (alerts.Max(alert => (int)alert.Level), alerts.Max(alert => alert.End));
    }
}
