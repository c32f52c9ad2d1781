using System.Text.Json.Nodes;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Compatibility;

/// <summary>Live incidents in format 1. They must be near the clock, so they are made here and cut down to that format's fields.</summary>
public sealed class AlertUpgradeTests : Towns
{
    private static readonly Rain[] Storm = [new("A", 18, 70), new("B", 36, 70)];

    [Fact]
    public async Task The_upgrade_sends_nothing_and_the_incident_goes_on_under_its_id()
    {
        await Cycle(-12, Storm);
        var raised = Assert.Single(await Alerts());
        WriteFormat1(raised, newestRun: Hour(-12));
        await using (var worker = await Worker())
            await IsUpgradedAsync(worker);
        await Cycle(-6, Storm);
        Assert.Single(await Alerts());

        await Cycle(0, []);
        var cleared = (await Alerts())[^1];
        Assert.Equal((raised.IncidentId, AlertStatus.Cleared), (cleared.IncidentId, cleared.Status));
        Assert.Equal("raincast", Cap.Messages(StorePath, "default")[^1].Text("sender"));
    }

    [Fact]
    public async Task The_upgrade_sends_nothing_where_the_newest_run_was_partial_and_a_place_was_never_named()
    {
        await Cycle(-12, Storm);
        await InStore("forecast", Grib(-6, [], first: 12), "--stations", Table);
        var raised = Assert.Single(await Alerts());
        WriteFormat1(raised with { Stations = [raised.Stations[0]], StationCount = 1 }, newestRun: Hour(-6));
        await using var worker = await Worker();
        await IsUpgradedAsync(worker);
        Assert.Equal("A", Named(await Store.AlertStates().OpenAsync(Cancel)));
    }

    [Fact]
    public async Task A_store_that_took_a_run_from_the_future_withdraws_its_warning_and_raises_the_true_one_again()
    {
        await Cycle(-6, Storm);
        var raised = Assert.Single(await Alerts());
        var nextYear = TimeSpan.FromDays(365);
        var bogus = raised with
        {
            IncidentId = Guid.NewGuid(),
            Start = raised.Start + nextYear,
            End = raised.End + nextYear,
            Expires = raised.Expires + nextYear,
            Run = raised.Run with { RunTime = raised.Run.RunTime + nextYear },
        };
        WriteFormat1(bogus, newestRun: Hour(-6) + nextYear);
        await using var worker = await Worker();
        await Until(async () => (await Alerts()).Count == 3, worker.Log);
        Assert.Equal(EndReasons.RunWithdrawn, Assert.Single(await Alerts(), alert => alert.IncidentId == bogus.IncidentId).Reason);
        Assert.Equal(raised.Start, Assert.Single(await Store.AlertStates().OpenAsync(Cancel)).Start);
    }

    private Task IsUpgradedAsync(RunningCommand worker) =>
        Until(async () => (await File.ReadAllTextAsync(PathOf("store/alerts/state.json"))).Contains("\"formatVersion\":2"), worker.Log);

    private void WriteFormat1(ExtremeRainAlert open, DateTime newestRun)
    {
        var alert = JsonNode.Parse(Documents.Serialize(open)).AsObject();
        foreach (var field in new[] { "caseStudy", "changes", "reason", "mergedInto", "description" })
            Assert.True(alert.Remove(field));
        foreach (var station in alert["stations"].AsArray())
        {
            foreach (var field in new[] { "level", "periods", "windowHours", "thresholdMm", "runId", "fallen" })
                Assert.True(station.AsObject().Remove(field));
        }

        var newest = $$"""{"ifs-ens": {"runTime": "{{newestRun:s}}+00:00", "revision": 1} }""";
        var state = $$"""{"formatVersion": 1, "newest": {{newest}}, "open": [{{alert}}], "outbox": [], "lastExpiries": {} }""";
        File.WriteAllText(PathOf("store/alerts/state.json"), state);
    }
}
