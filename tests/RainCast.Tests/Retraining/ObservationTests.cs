using System.Text.Json;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Retraining;

public sealed class ObservationTests(Servers servers) : Scratch
{
    private const string Header = "station_id,end_time,window_hours,observed_mm\n";

    [Fact]
    public async Task Hours_are_summed_an_incomplete_window_is_missing_and_corrections_count()
    {
        await ArchiveRunAsync();
        Assert.Contains("11 new", await ImportAsync(Hourly(1, "0.1 0 2 0.4 0 1.5  0 0 0 -999 0 0")));
        Assert.Equal([4, float.NaN], (await ObservedAsync())[..2]);
        Assert.Contains("1 new, 1 corrected", await ImportAsync(Hourly(3, "5") + Hourly(10, "0")));
        Assert.Equal([7, 0], (await ObservedAsync())[..2]);
    }

    [Fact]
    public async Task Importing_twice_changes_nothing()
    {
        var rows = Hourly(1, "1 2 -3 4 4 4 4 4 4");
        await ImportAsync(rows);
        var before = await Fingerprints();
        Assert.Contains("0 new, 0 corrected and 9 unchanged", await ImportAsync(rows));
        Assert.Equal(before, await Fingerprints());

        async Task<string[]> Fingerprints() =>
            await Task.WhenAll((await Store.ListAsync("", Cancel)).Select(async key => key + (await Store.ReadAsync(key, Cancel)).Version));
    }

    [Fact]
    public async Task Negative_impossible_and_stuck_values_are_set_aside_and_extremes_and_drizzle_are_kept()
    {
        await ArchiveRunAsync();
        var report = await ImportAsync(
            Hourly(1, "0 0 -0.5 0 0 0  0 0 800 0 0 0  0.2 0.2 0.2 0.2 0.2 0.2  0 154 96 0 3.3 3.3  3.3 3.3 3.3")
        );
        Assert.Contains("1 negative, 1 impossible", report);
        Assert.Equal([float.NaN, float.NaN, 1.2f, 256.6f, float.NaN], await ObservedAsync());

        // The sixth repeat comes in another file and on another day, and condemns those before it. A correction acquits them.
        Assert.Contains("1 stuck", await ImportAsync(Hourly(28, "3.3 0 0")));
        Assert.Equal([float.NaN, float.NaN], (await ObservedAsync())[3..]);
        await ImportAsync(Hourly(26, "0.7"));
        Assert.Equal([256.6f, 10.6f], (await ObservedAsync())[3..]);
    }

    [Fact]
    public async Task A_bad_table_is_refused_whole()
    {
        (await Cli("import", "observations", Write("o.csv", Header + Hourly(1, "1 2") + Hourly(1, "3")), "--store", StorePath)).Refused(
            "o.csv, line 4",
            "line 2"
        );
        Assert.Empty(await Store.ListAsync("", Cancel));
    }

    [Fact]
    public async Task A_message_brings_a_file_in_and_a_failed_one_is_replayed_once_it_is_there()
    {
        await ArchiveRunAsync();
        var broker = servers.NewBroker();
        await using var worker = await RunningCommand.WorkerAsync("--broker", broker, "--store", StorePath);
        await using var client = await AmqpClient.ConnectAsync(broker);
        await client.SendAsync("raincast-observations", JsonSerializer.Serialize(new { file = PathOf("late.csv") }));
        await client.SendAsync("raincast-observations", "junk");
        async Task<int> FailedAsync() => (await InStore("replay", "--list", "--json", "--broker", broker)).Json.GetArrayLength();
        await Until(async () => await FailedAsync() == 2, worker.Log);

        Write("late.csv", $"{Header}S0,2026-07-16T06:00Z,6,2.5\n");
        Assert.Contains("raincast-observations", (await InStore("replay", "--matching", "no such file", "--broker", broker)).Output);
        await Until(async () => (await ObservedAsync())[0] == 2.5, worker.Log);
        await InStore("replay", "--discard", "--broker", broker);
        Assert.Equal(0, await FailedAsync());
        Assert.Equal(
            "junk"u8.ToArray(),
            (await Store.ReadAsync(Assert.Single(await Store.ListAsync("discarded/", Cancel)), Cancel)).Content
        );
    }

    private static string Hourly(int firstHour, string amounts) =>
        string.Concat(
            amounts
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select((mm, i) => $"S0,{Gribs.RunTime.AddHours(firstHour + i):s}Z,1,{mm}\n")
        );

    private Task<Outcome> ArchiveRunAsync() =>
        InStore("forecast", Write("run", Gribs.Steady(1, members: 2, steps: [6, 12, 18, 24, 30])), "--stations", StationsAt((50, 8)));

    private async Task<string> ImportAsync(string rows) => (await InStore("import", "observations", Write("o.csv", Header + rows))).Output;

    private async Task<List<float>> ObservedAsync() =>
        [
            .. (
                await new RunArchive(Store).ReadAsync(new ArchiveSeries("ifs-ens", 6), null, null, Cancel).SingleAsync(Cancel)
            ).Windows.Select(window => window.ObservedMm[0]),
        ];
}
