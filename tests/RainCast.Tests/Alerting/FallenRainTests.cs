using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Observations;
using RainCast.Core.Products;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class FallenRainTests : ShowerStory
{
    private static readonly Shower[] TwoWetDays = [.. Enumerable.Range(1, 8).Select(window => new Shower(6 * window, 1, 11))];

    public FallenRainTests() => Rules("window=48,mm=80,p=0.3,level=red");

    [Fact]
    public void Without_gauges_the_last_runs_say_what_has_fallen_and_the_warning_stands_to_its_end()
    {
        var alerts = Enumerable.Range(0, 9).SelectMany(run => Run(6 * run, TwoWetDays)).ToList();
        Assert.Equal([null, EndReasons.TimePassed], alerts.Select(alert => alert.Reason));
    }

    [Fact]
    public void The_alert_says_how_much_has_fallen_and_how_that_is_known()
    {
        Run(0, TwoWetDays[..4]);
        Gauge(6, 6, 20);
        var alert = Assert.Single(Run(24, TwoWetDays, arrivesAfter: 1));
        Assert.Equal((53, FallenRain.ByBoth), (alert.Stations[0].Fallen.Mm, alert.Stations[0].Fallen.Basis));
        Assert.Contains("about 53 mm has fallen, by the gauge and earlier forecasts", alert.Description);
    }

    [Fact]
    public void What_has_fallen_by_a_calibrated_forecast_is_its_rain_and_not_the_raw_members()
    {
        Run(0, TwoWetDays[..4]);
        var (id, raw) = World.Runs.Single();
        var aboutFiveMm = new ParametricRain(Head.Mixed, P: 0, Mu: Math.Log(5), Sigma: 0.05);
        var calibrated = Array.ConvertAll(raw.Forecast.Calibrated, window => Array.ConvertAll(window, _ => aboutFiveMm));
        World.Runs[id] = raw with { Forecast = new RunForecast(raw.Forecast.Run, calibrated) };

        var alert = Assert.Single(Run(24, [new(30, 1, 70)], arrivesAfter: 1));

        Assert.Equal(4 * 5, alert.Stations[0].Fallen.Mm, tolerance: 0.2);
    }

    [Fact]
    public void Hours_of_which_nothing_is_known_are_said_to_be_so()
    {
        Gauge(24, 6, 70);
        Assert.Contains(
            "70 mm has fallen, by the gauge; nothing is known of 36 h",
            Assert.Single(Run(24, [new(30, 1, 15)], arrivesAfter: 1)).Description
        );
    }

    [Theory, InlineData(1), InlineData(3), InlineData(24)]
    public void Readings_of_any_length_raise_a_warning_with_no_new_run_and_never_count_twice(int hours)
    {
        Assert.Empty(Run(24, TwoWetDays, arrivesAfter: 1));
        for (var end = hours; end <= 24; end += hours)
            Gauge(end, hours, 2 * hours);
        Gauge(24, 12, 24);
        var fallen = Assert.Single(At(25)).Stations[0].Fallen;
        Assert.Equal((48, FallenRain.ByGauge), (fallen.Mm, fallen.Basis));
    }

    [Theory, InlineData(1), InlineData(10), InlineData(15)]
    public void Readings_of_minutes_are_summed_and_a_longer_one_fills_their_gap(int minutes)
    {
        Run(24, TwoWetDays, arrivesAfter: 1);
        var length = TimeSpan.FromMinutes(minutes);
        var ends = Enumerable.Range(1, 24 * 60 / minutes).Select(step => Start + step * length).Where(end => end != Start.AddHours(5));
        World.Readings.AddRange(ends.Select(end => new GaugeReading("a", end, length, minutes / 30f)));
        Gauge(6, 6, 14);
        var fallen = Assert.Single(At(25)).Stations[0].Fallen;
        Assert.Equal((50, FallenRain.ByGauge), (fallen.Mm, fallen.Basis));
    }

    [Fact]
    public void Totals_of_one_length_that_overlap_do_not_count_a_shower_twice()
    {
        Run(24, TwoWetDays, arrivesAfter: 1);
        for (var end = 6; end <= 24; end += 3)
            Gauge(end, 6, end is 12 or 15 ? 60 : 0);
        Assert.Equal(60, Assert.Single(At(25)).Stations[0].Fallen.Mm);
    }

    [Fact]
    public void Reports_at_51_minutes_under_another_spelling_of_the_id_count()
    {
        Run(24, TwoWetDays, arrivesAfter: 1);
        World.Readings.AddRange(Enumerable.Range(1, 24).Select(end => new GaugeReading("ａ", Start.AddMinutes(60 * end - 9), 1, 2)));
        Assert.Equal(48, Assert.Single(At(25)).Stations[0].Fallen.Mm);
    }

    [Fact]
    public void A_total_of_whose_past_nothing_is_known_says_so() =>
        Assert.Matches(
            @"Nothing is known of \d+ past hours",
            Assert.Single(Run(24, [new(36, 1, 90)], lastLead: 12, arrivesAfter: 1)).Description
        );

    [Fact]
    public void A_share_of_a_longer_reading_is_not_called_measured()
    {
        Rules("window=12,mm=40,p=0.3");
        Gauge(24, 24, 100);
        var station = Assert.Single(Run(24, [new(30, 1, 20)], arrivesAfter: 1)).Stations[0];
        Assert.Equal((25, FallenRain.ByBoth), (station.Fallen.Mm, station.Fallen.Basis));
    }

    [Fact]
    public void Steady_rain_that_comes_to_look_like_a_stuck_gauge_is_not_taken_back()
    {
        Run(24, [new(36, 1, 10)], arrivesAfter: 1);
        Gauge(18, 6, 57);
        var hourly = Enumerable.Range(19, 12).Select(end => new GaugeReading("a", Start.AddHours(end), 1, 3)).ToList();
        World.Readings.AddRange(Judged.Readings(hourly[..5]));
        Assert.Single(At(25));

        World.Readings.RemoveAll(reading => reading.Hours == 1);
        World.Readings.AddRange(Judged.Readings(hourly));
        Assert.Equal(GaugeFault.Stuck, World.Readings[^1].Fault);
        Assert.Empty(At(30));
        Assert.Single(World.Open);
    }

    [Fact]
    public void Of_a_stuck_gauges_unforecast_readings_only_the_first_six_count()
    {
        Run(24, [new(36, 1, 10)], arrivesAfter: 1);
        World.Readings.AddRange(Judged.Readings(Enumerable.Range(15, 10).Select(end => new GaugeReading("a", Start.AddHours(end), 1, 12))));

        Assert.Equal(72, Assert.Single(At(25)).Stations[0].Fallen.Mm);
    }

    [Fact]
    public void A_cloudburst_in_the_window_under_way_counts_at_once()
    {
        Rules("mm=35,p=0.3");
        Run(0, [new(12, 1, 6)]);
        Gauge(8, 2, 33);
        var station = Assert.Single(At(8.1)).Stations[0];
        Assert.Equal((33, 37), (station.Fallen.Mm, station.MedianMm));
    }

    [Fact]
    public void A_dry_start_of_a_window_does_not_lower_its_forecast()
    {
        Rules("mm=35,p=0.3");
        Run(0, [new(12, 1, 40)]);
        Gauge(11, 5, 0);
        Assert.Empty(At(11.5));
    }

    [Fact]
    public void Dry_gauges_clear_a_warning_and_are_given_as_the_reason()
    {
        Run(0, TwoWetDays);
        Gauge(12, 12, 1);
        var cleared = Assert.Single(At(13));
        Assert.Equal((AlertStatus.Cleared, EndReasons.LessHasFallen), (cleared.Status, cleared.Reason));
    }

    [Fact]
    public void A_reading_from_the_future_or_with_a_fault_counts_for_nothing()
    {
        Run(0, TwoWetDays);
        Gauge(36, 24, 0);
        World.Readings.Add(new GaugeReading("a", Start.AddHours(12), 12, -1, GaugeFault.Negative));
        Assert.Empty(At(13));
    }

    [Fact]
    public void A_little_rain_that_takes_a_large_total_past_the_threshold_is_warned_of()
    {
        Gauge(24, 6, 78);
        Assert.Equal(Start.AddHours(36), Assert.Single(Run(24, [new(36, 1, 4)])).End);
    }

    [Fact]
    public void Drizzle_after_a_storm_that_is_more_than_a_day_over_raises_nothing()
    {
        Gauge(6, 6, 100);
        Assert.Empty(Run(24, [new(30, 1, 1), new(36, 1, 2), new(42, 1, 1)]));
    }

    [Theory, InlineData(1), InlineData(8)]
    public void A_storm_that_falls_and_stops_early_gets_no_all_clear(int arrivesAfter)
    {
        Rules("mm=20,p=0.3");
        Run(0, [new(12, 1), new(18, 1), new(24, 1), new(30, 1), new(36, 1)]);
        var last = Assert.Single(Run(12, [], arrivesAfter: arrivesAfter));
        Assert.Equal((AlertStatus.Expired, EndReasons.RainOver), (last.Status, last.Reason));
    }
}
