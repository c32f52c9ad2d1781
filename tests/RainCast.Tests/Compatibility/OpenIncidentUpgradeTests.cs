using RainCast.Alerting;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Tests.Support;

namespace RainCast.Tests.Compatibility;

/// <summary>The second release wrote this state, from a made-up run with 70 mm at A and 25 mm at B.</summary>
public sealed class OpenIncidentUpgradeTests
{
    private static readonly DateTime Start = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Station[] Stations = [.. "ABCD".Select((id, index) =>
        new Station($"{id}", $"Town {id}", 50, 5 + 5 * index, 100))];
    private static readonly Subscription Town = new() { Id = "town", Stations = ["A", "B"], Preset = "dwd" };

    private readonly AlertState stored = AlertStateJson.Parse(File.ReadAllBytes(Paths.InTests("Compatibility/alert-state-v2.json")));

    [Fact]
    public void Stored_rules_keep_their_terms()
    {
        Assert.Equal(stored.Live.Warnings["town"].Terms, Town.AsSubscriber().Terms);
        Assert.Equal(AlertOptions.RulesWithoutWithin, stored.Installation.DefaultRules);
    }

    [Fact]
    public void Its_incidents_go_on_in_silence_and_get_their_all_clear()
    {
        var world = new WarningWorld(Town) { Ledger = stored.Live.WithUnknownTerms(Subscription.DefaultId) };
        world.Others.Add(Subscription.Default(new AlertOptions().DefaultRules));
        Assert.Empty(world.Publish(Run(0, isWet: true), Start.AddHours(9)));
        Assert.Empty(world.Publish(Run(6, isWet: true), Start.AddHours(14)));
        Assert.All(world.Current, current => Assert.Equal(Start.AddHours(6), current.Run.RunTime));

        // The newest figures are stored too.
        world.Ledger = AlertStateJson.Parse(AlertStateJson.Serialize(stored with { Live = world.Ledger })).Live;
        Assert.All(world.Current, current => Assert.Equal(Start.AddHours(14), current.AsOf));

        var last = world.Publish(Run(12, isWet: false), Start.AddHours(20));
        Assert.Equal(stored.Live.Open().Select(alert => alert.IncidentId).Order(), last.Select(alert => alert.IncidentId).Order());
        Assert.All(last, alert => Assert.Equal(EndReasons.ForecastFell, alert.Reason));
    }

    private static PublishedRun Run(int hour, bool isWet)
    {
        float Mm(int lead, int station) => (isWet, hour + lead, station) switch { (true, 30, 0) => 70, (true, 36, 1) => 25, _ => 0 };
        int[] leads = [.. Enumerable.Range(1, 16).Select(window => 6 * window)];
        var run = MadeRuns.Of(Start.AddHours(hour), Stations, leads, (lead, station) => [.. Enumerable.Repeat(Mm(lead, station), 51)]);
        return RunAssessor.Assess(new ArrivedRun(run, []), null, [], new ProductSettings([10], [0.5], 51, 40), 1);
    }
}
