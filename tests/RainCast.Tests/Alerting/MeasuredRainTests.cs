using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Observations;
using RainCast.Core.Observations.Checking;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

/// <summary>What the gauges' readings do to a warning by themselves.</summary>
public sealed class MeasuredRainTests : ShowerStory
{
    public MeasuredRainTests() => Rules("window=6,mm=20,p=0.2", "window=6,mm=60,p=0.2,level=red");

    [Theory]
    [InlineData(3, 11)]
    [InlineData(6, 11)]
    [InlineData(6, 12)]
    [InlineData(24, 12)]
    public void A_cloudburst_is_told_at_once_in_any_hour_of_any_window(int windowHours, int endHour)
    {
        WindowHours = windowHours;
        Run(0, []);
        Gauge(endHour, 1, 70);
        var alert = Assert.Single(At(endHour + 0.2));
        Assert.Equal((AlertLevel.Red, true, 70), (alert.Level, alert.Measured, alert.Stations[0].Measured.Mm));
        Assert.Equal($"Red rain warning for A: 70 mm measured in 1 h to Thu 16 Jul {endHour}:00 UTC.", alert.Headline);
    }

    [Fact]
    public void A_rolling_sum_keeps_to_the_readings_own_minutes()
    {
        Run(0, []);
        World.Readings.Add(new GaugeReading("a", Start.AddHours(8.5), TimeSpan.FromMinutes(10), 35));
        World.Readings.Add(new GaugeReading("a", Start.AddMinutes(14 * 60 + 20), TimeSpan.FromMinutes(10), 35));
        Assert.Equal(AlertLevel.Red, Assert.Single(At(14.4)).Level);
    }

    [Theory, InlineData(70, null), InlineData(100, AlertLevel.Yellow), InlineData(250, AlertLevel.Red)]
    public void A_days_reading_passes_a_shorter_rule_only_where_some_part_of_it_must_have(float mm, AlertLevel? level)
    {
        Run(24, []);
        Gauge(30, 24, mm);
        Assert.Equal(level, At(33).SingleOrDefault()?.Level);
    }

    [Theory, InlineData(23, 1), InlineData(25, 0)]
    public void It_is_told_for_a_day_after_it_ended(int hoursAgo, int alerts)
    {
        Run(24, []);
        Gauge(33 - hoursAgo, 1, 70);
        Assert.Equal(alerts, At(33).Count(alert => alert.Expires > alert.IssuedAt));
    }

    [Fact]
    public void It_stands_through_dry_runs_and_then_expires()
    {
        Run(0, []);
        Gauge(9, 1, 70);
        Assert.Single(At(9.1));
        Assert.Empty(Run(6, []).Concat(Run(12, [])).Concat(Run(24, [])));
        Assert.Equal(EndReasons.TimePassed, Assert.Single(At(33)).Reason);
        Assert.Empty(At(34));
    }

    [Fact]
    public void It_is_told_once_under_a_warning_that_had_forecast_it()
    {
        Run(0, [new(12, 1, 70), new(18, 1, 70)]);
        Gauge(12, 6, 65);
        Assert.Equal("measured a", Changes(Assert.Single(At(12.1))));
        Gauge(13, 1, 10);
        Assert.Empty(At(13.1));
    }

    [Theory, InlineData(30), InlineData(70)]
    public void A_second_burst_is_told_too(float firstMm)
    {
        Run(0, []);
        Gauge(9, 1, firstMm);
        At(9.1);
        Gauge(23, 1, 25);
        var update = Assert.Single(At(23.2));
        Assert.Equal((ChangeKinds.Measured, Start.AddHours(23)), (update.Changes[0].Kind, update.End.UtcDateTime));
        Assert.Contains(firstMm < 60 ? "25 mm measured in 1 h to Thu 16 Jul 23:00 UTC." : "70 mm measured", update.Headline);
        Assert.DoesNotContain("more to come", update.Headline);
        Assert.Empty(At(23.3));
    }

    [Fact]
    public void A_stations_figures_are_never_less_than_what_was_measured()
    {
        Run(0, [new(12, 1, 22), new(18, 1, 10)]);
        foreach (var (end, mm) in new[] { (9, 4), (10, 9), (11, 14), (12, 18) })
            Gauge(end, 1, mm);
        Assert.Equal(45, Assert.Single(At(12.2)).Stations[0].MedianMm);
    }

    [Fact]
    public void A_forecast_that_is_dropped_beside_measured_rain_is_not_earlier()
    {
        Run(0, [new(30, 1, 70)]);
        Gauge(9, 1, 25);
        Gauge(14, 5, 0);
        At(14);
        Assert.Equal("shorter a, milder a", Changes(Assert.Single(Run(6, [], arrivesAfter: 8.5))));
    }

    [Fact]
    public void It_is_told_when_every_run_is_too_old_to_count()
    {
        Run(0, []);
        Gauge(100, 1, 70);
        Assert.True(Assert.Single(At(100.5)).Measured);
    }

    [Fact]
    public void A_corrected_reading_takes_it_back_and_a_damaged_one_does_not()
    {
        Run(0, []);
        Gauge(9, 1, 70);
        At(9.1);
        World.Readings.Clear();
        World.Damage.Add(new("A day is damaged.", new Period(Start, Start.AddDays(1))));
        Assert.Empty(At(9.2));
        Assert.Equal(KeptReasons.Damaged, Assert.Single(World.Current).Stations[0].KeptBecause);

        World.Damage.Clear();
        Gauge(9, 1, 7);
        Assert.Equal(EndReasons.LessHasFallen, Assert.Single(At(14)).Reason);
    }

    [Theory]
    [InlineData(SeriesFault.TooLarge, null)]
    [InlineData(SeriesFault.RunningTotal, null)]
    [InlineData(SeriesFault.Dry, GaugeDoubts.Blocked)]
    [InlineData(SeriesFault.Shifted, GaugeDoubts.Shifted)]
    public void A_gauge_with_a_finding_raises_nothing_without_saying_so(SeriesFault fault, string? doubt)
    {
        World.Findings.Add(new GaugeFinding("a", fault, new Period(Start.AddDays(-30), Start), 10, "") { IsOngoing = true });
        Run(0, []);
        Gauge(9, 1, 70);
        var alerts = At(9.1);
        Assert.Equal(doubt, alerts.SingleOrDefault()?.Stations[0].GaugeDoubt);
        Assert.All(alerts, alert => Assert.StartsWith("[DOUBTFUL GAUGE]", alert.Headline));
    }

    [Fact]
    public void A_gauge_that_comes_to_look_stuck_is_said_to()
    {
        Run(0, []);
        var hourly = Enumerable.Range(9, 7).Select(end => new GaugeReading("a", Start.AddHours(end), 1, 13)).ToList();
        World.Readings.AddRange(Judged.Readings(hourly[..5]));
        Assert.Null(Assert.Single(At(13.1)).Stations[0].GaugeDoubt);
        World.Readings.Clear();
        World.Readings.AddRange(Judged.Readings(hourly));
        Assert.Contains("may be stuck", Assert.Single(At(15.1)).Description);
    }
}
