using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;

namespace RainCast.Tests.Alerting;

/// <summary>The life cycle, on raw ensembles in which a stated share of 50 members has a storm. Hours count from the first run.</summary>
public sealed class IncidentTests
{
    private static readonly DateTime Start = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Station[] Stations = [new("a", "A", 50, 8, null), new("b", "B", 51, 8, null)];

    private Subscription subscription = new() { Id = "s", Preset = "dwd" };
    private AlertState state = AlertState.Empty;

    [Fact]
    public void One_storm_over_many_stations_windows_and_rules_is_one_incident_with_its_own_time()
    {
        var alert = Assert.Single(Run(0, [new(48, 0.6, 28), new(54, 0.6, 28)]));
        Assert.Equal(
            (AlertStatus.Raised, AlertLevel.Orange, 12, 40, 0.6, 2),
            (alert.Status, alert.Level, alert.WindowHours, alert.ThresholdMm, alert.Probability, alert.StationCount)
        );
        Assert.Equal(
            (Start.AddHours(42), Start.AddHours(54), 56),
            (alert.Start.UtcDateTime, alert.End.UtcDateTime, alert.Stations[0].MedianMm)
        );
        Assert.Equal(
            "[UNCALIBRATED] Orange rain warning, Fri 17 Jul 18:00 to Sat 18 Jul 06:00 UTC: 60% chance of more than 40 mm in 12 h at A. 1 more station is at risk.",
            alert.Headline
        );
    }

    [Fact]
    public void Two_storms_days_apart_are_two_incidents_that_merge_when_the_rain_joins_them()
    {
        subscription = Only("window=6,mm=20,p=0.3");
        var raised = Run(0, [new(24, 0.5), new(66, 0.5)]);
        Assert.Equal(2, raised.Count);
        var merged = Assert.Single(Run(6, [new(24, 0.5), new(42, 0.5), new(66, 0.5)]));
        Assert.Equal(raised.Select(alert => alert.Id), merged.Replaces.Select(replaced => replaced.Id));
        Assert.Single(state.Open);
    }

    [Fact]
    public void It_holds_below_the_trigger_and_clears_below_half_of_it()
    {
        Assert.Empty(Run(0, [new(48, 0.28)]));
        Assert.Single(Run(6, [new(48, 0.32)]));
        Assert.Empty(Run(12, [new(48, 0.16)]));
        var cleared = Assert.Single(Run(18, [new(48, 0.14)]));
        Assert.Equal((AlertStatus.Cleared, 2, 0.14), (cleared.Status, cleared.Sequence, cleared.Probability));
        Assert.Empty(state.Open);
    }

    [Fact]
    public void Only_a_change_of_level_or_of_more_than_six_hours_is_an_update()
    {
        Run(0, [new(48, 0.5)]);
        Assert.Empty(Run(6, [new(54, 0.9)]));
        Assert.Equal(Start.AddHours(60), Assert.Single(Run(12, [new(60, 0.5)])).End);
        Assert.Equal(AlertLevel.Red, Assert.Single(Run(18, [new(60, 0.5, 65)])).Level);
        Assert.Empty(Run(24, [new(60, 0.2, 65)]));
        Assert.Equal(
            (AlertStatus.Updated, AlertLevel.Yellow),
            Run(30, [new(60, 0.2)]).Select(alert => (alert.Status, alert.Level)).Single()
        );
    }

    [Fact]
    public void A_run_that_could_not_see_never_clears_nor_lowers_but_may_raise()
    {
        Run(0, [new(96, 0.5, 36)]);
        Assert.Empty(Run(6, [], summary => summary with { Partial = true }));
        Assert.Empty(Run(12, [new(96, 0.5)], summary => summary with { Degraded = true }));
        Assert.Empty(Run(18, [], lastLead: 48));
        Assert.Empty(Run(24, [], summary => summary with { Source = "aifs-ens" }));
        Assert.Empty(Run(30, [], stationsWithData: 1));
        Assert.Equal(AlertLevel.Red, Assert.Single(Run(36, [new(96, 0.5, 65)], summary => summary with { Partial = true })).Level);
        Assert.Equal(AlertStatus.Cleared, Assert.Single(Run(42, [])).Status);
    }

    [Fact]
    public void A_replayed_or_older_run_changes_nothing_and_a_fuller_revision_does()
    {
        Run(12, []);
        Assert.Empty(Run(12, [new(48, 0.5)]));
        Assert.Empty(Run(6, [new(48, 0.5)]));
        Assert.Single(Run(12, [new(48, 0.5)], summary => summary with { Revision = 2 }));
    }

    [Fact]
    public void An_incident_whose_time_has_passed_expires_and_a_late_run_does_not_raise_it_again()
    {
        Run(0, [new(24, 0.5)]);
        Assert.Equal(AlertStatus.Expired, Assert.Single(Run(18, [new(24, 0.9)], arrivesAfter: 13)).Status);
        Assert.Empty(Run(18, [new(24, 0.9)], summary => summary with { Revision = 2 }, arrivesAfter: 14));
    }

    [Fact]
    public void A_rule_of_any_station_adds_up_chances_that_no_one_station_reaches()
    {
        Shower[] apart = [new(48, 0.2, Station: 0), new(48, 0.2, Station: 1, FirstMember: 25)];
        Assert.Empty(Run(0, apart));
        subscription = Only("window=6,mm=20,p=0.3,any");
        Assert.Empty(Run(6, [apart[0], apart[1] with { FirstMember = 0 }]));
        Assert.Equal(0.4, Assert.Single(Run(12, apart)).Probability);
    }

    [Fact]
    public void Rain_beyond_the_horizon_waits()
    {
        subscription = Only("window=6,mm=20,p=0.3,horizon=48");
        Assert.Empty(Run(0, [new(54, 0.9)]));
        Assert.Single(Run(6, [new(54, 0.9)]));
    }

    private static Subscription Only(string rule) => new() { Id = "s", Rules = [AlertRule.Parse(rule)] };

    private List<ExtremeRainAlert> Run(
        int hour,
        Shower[] showers,
        Func<RunSummary, RunSummary>? change = null,
        int lastLead = 120,
        int stationsWithData = 2,
        int arrivesAfter = 8
    )
    {
        var windows = new WindowPlan(6)
            .LeadsTo(lastLead)
            .Select(lead =>
            {
                var window = new EnsembleWindow(lead, [.. Enumerable.Range(0, 50)], 1, Stations.Length);
                for (var station = 0; station < stationsWithData; station++)
                {
                    window.At(0, station).Clear();
                    foreach (var shower in showers.Where(shower => shower.EndHour == hour + lead && (shower.Station ?? station) == station))
                        window.At(0, station).Slice(shower.FirstMember, (int)Math.Round(50 * shower.Share)).Fill(shower.Mm);
                }

                return window;
            });
        var run = RunAssessor.Assess(
            new ArrivedRun(new EnsembleRun("ifs-ens", Start.AddHours(hour), 6, Stations, ["tp"], [.. windows]), []),
            null,
            [],
            new ProductSettings([1], [0.5], 50, 40),
            1
        );
        run = run with { Summary = change?.Invoke(run.Summary) ?? run.Summary };
        if (!state.IsNews(run.Summary))
            return [];
        var alerts = AlertService.Advance(
            state,
            run,
            [subscription],
            RuleEvaluator.Evaluate(run.Forecast, [new Watch([0, 1], subscription.AllRules())]),
            Start.AddHours(hour + arrivesAfter)
        );
        state = state.After(run.Summary).With(alerts);
        return alerts;
    }

    private sealed record Shower(int EndHour, double Share, float Mm = 22, int? Station = null, int FirstMember = 0);
}
