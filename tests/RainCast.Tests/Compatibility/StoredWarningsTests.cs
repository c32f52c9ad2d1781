using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Storage.Observations;
using RainCast.Tests.Support;

namespace RainCast.Tests.Compatibility;

/// <summary>What the warnings store of measured rain, newer figures and stopped runs. The weather in these fixtures is made up.</summary>
public sealed class StoredWarningsTests : Scratch
{
    [Fact]
    public void A_state_with_measured_rain_and_stopped_runs_opens_whole()
    {
        var state = AlertStateJson.Parse(Fixture("alert-state-v2-measured.json"));
        var current = Assert.Single(state.Standing());
        Assert.NotNull(current.AsOf);
        Assert.Equal(70, current.Stations.Single(station => station.StationId == "A").Measured.Mm);
        Assert.NotNull(current.Stations.Single(station => station.StationId == "B").Within);
        Assert.Contains(state.Live.Warnings["default"].Risks.All(), risk => risk is { IsGauged: true, Evidence.Readings.Minutes: 60 });
        Assert.Equal(["default"], state.ToldBlind);
    }

    [Fact]
    public async Task A_notice_and_the_list_of_deleted_readings_open()
    {
        Assert.Equal(ServiceNotice.Blind, Documents.Parse<ServiceNotice>("notice", Fixture("notice-v1.json")).Kind);
        await Store.WriteAsync("archive/deleted-readings.json", Fixture("deleted-readings-v1.json"), Cancel);
        var deleted = Assert.Single(await DeletedReadings.ReadAsync(Store, Cancel));
        Assert.Equal(("A", TimeSpan.FromHours(1)), (deleted.StationId, deleted.Period.Length));
    }

    private static byte[] Fixture(string name) => File.ReadAllBytes(Paths.InTests($"Compatibility/{name}"));
}
