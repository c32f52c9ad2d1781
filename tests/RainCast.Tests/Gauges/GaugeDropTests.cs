using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Gauges;

public sealed class GaugeDropTests : Towns
{
    [Fact]
    public async Task Dropping_a_storm_that_was_imported_twice_ends_its_warning_with_no_all_clear()
    {
        (await Subscribe("town", "--rule", "window=48,mm=80,p=0.5")).Succeeded();
        await Cycle(-48, []);
        await Cycle(0, [new Rain("A", 12, 10)]);
        await Gauge("A", 50, [-12, -6]);
        Assert.Equal("A", Named(Standing(await Alerts("town"))));

        var dropped = (await Drop(-18, -12, "A")).Succeeded();

        Assert.Contains($"Deleted 1 reading(s) of A, from {Hour(-18).ToIso()} to {Hour(-12).ToIso()}.", dropped.Output);
        Assert.Empty(Standing(await Alerts("town")));
        Assert.Equal(EndReasons.ReadingsDoubted, (await Alerts("town"))[^1].Reason);
    }

    [Fact]
    public async Task Only_the_named_gauges_readings_within_the_span_go()
    {
        await Gauge("007", 1, [-48, -42, -18, -12]);
        await Gauge("B", 1, [-42]);

        Assert.Contains("Deleted 2 reading(s) of 007", (await Drop(-48, -18, "7")).Output);

        Assert.Equal([("007", Hour(-48)), ("007", Hour(-12)), ("B", Hour(-42))], await Stored());
    }

    [Fact]
    public async Task A_mistyped_gauge_or_span_deletes_nothing()
    {
        await Gauge("A", 1, [-6]);

        (await Drop(-12, 0, "A", "Z")).Refused("'Z' has no reading");
        (await Drop(0, -12, "A")).Refused("--until must be later");

        Assert.Single(await Stored());
    }

    private Task<Outcome> Drop(int from, int until, params string[] ids) =>
        Cli(["gauges", "drop", .. ids, "--from", Hour(from).ToIso(), "--until", Hour(until).ToIso(), "--store", StorePath]);

    private async Task<List<(string, DateTime)>> Stored()
    {
        var readings = await new ObservationArchive(Store).ReadAsync(new Period(Hour(-72), Hour(0)), Assert.Fail, Cancel);
        return [.. readings.Select(reading => (reading.StationId, reading.End)).Order()];
    }
}
