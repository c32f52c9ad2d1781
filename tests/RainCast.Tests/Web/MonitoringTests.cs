using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Web;

public sealed class MonitoringTests(Servers servers) : Towns
{
    private static readonly Rain[] Storm = [new("A", 30, 70)];

    [Fact]
    public async Task A_broker_under_an_alarm_is_down_and_the_API_stays_ready()
    {
        using var rabbit = new RabbitServer();
        var broker = rabbit.NewVirtualHost();
        await using var worker = await Worker("--broker", broker);
        await worker.MetricBecomesAsync("broker_up", up => up == 1);

        rabbit.Control("set_disk_free_limit", "1000000GB");
        var doctor = Cli("doctor", "--store", StorePath, "--broker", broker);
        await Cycle(0, Storm);
        await worker.MetricBecomesAsync("broker_up", up => up == 0);
        await worker.MetricBecomesAsync("""oldest_undelivered_alert_seconds{channel="topic"}""", age => age > 0);
        Assert.Equal((200, "Degraded"), await worker.GetAsync("/health/ready"));
        Assert.Matches("failed +broker .*alarm", (await doctor).Output);
        Assert.Matches("delivery +Undelivered: .*1 at topic", (await Cli("doctor", "--store", StorePath)).Output);

        rabbit.Control("set_disk_free_limit", "1MB");
        await worker.MetricBecomesAsync("broker_up", up => up == 1);
        await worker.MetricBecomesAsync("""oldest_undelivered_alert_seconds{channel="topic"}""", age => age == 0);
    }

    [Fact]
    public async Task A_store_that_takes_no_writes_is_down_and_is_still_read()
    {
        await Cycle(0, Storm);
        await using var worker = await Worker();
        await worker.MetricBecomesAsync("store_up", up => up == 1);

        // File modes do not stop root, but a folder where each write's draft belongs does.
        foreach (var digit in "0123456789abcdef")
            await Until(() => Task.FromResult(TryMakeFolder($"{StorePath}/.locks/{digit}.new")));
        await worker.MetricBecomesAsync("store_up", up => up == 0);
        Assert.Equal((200, "Degraded"), await worker.GetAsync("/health/ready"));
        Assert.Contains("Town A", (await worker.GetAsync("/v1/alerts?active=true")).Body);
        Assert.Matches("failed +store", (await Cli("doctor", "--store", StorePath)).Output);
    }

    [Fact]
    public async Task A_leased_state_shows_as_a_stuck_evaluation_and_a_deleted_container_as_no_answer()
    {
        var url = servers.NewContainer();
        string[] store = ["--store", url, "--stations", Table];
        (await Cli(["forecast", Grib(0, Storm), .. store])).Succeeded();
        await Servers.LeaseAsync(url, "alerts/state.json");
        await using var worker = await RunningCommand.WorkerAsync([.. store, "--urls", "http://127.0.0.1:0"]);

        var adding = await Cli(["subscriptions", "add", "town", "--preset", "dwd", .. store]);
        Assert.Contains("alerts/state.json", adding.Errors);
        await worker.MetricBecomesAsync("oldest_due_evaluation_seconds", age => age is > 0 and < 600);
        await worker.MetricBecomesAsync("""store_faults_total{kind="locked"}""", count => count > 0);
        await worker.MetricBecomesAsync("store_up", up => up == 1);
        Assert.Equal(1, await worker.SeriesAsync("open_incidents"));

        await Servers.ClientOf(url).DeleteAsync(cancellationToken: Cancel);
        await worker.MetricBecomesAsync("store_up", up => up == 0);
        Assert.Equal(503, (await worker.GetAsync("/v1/alerts?active=true")).Status);
        await new StoreOptions { Store = url }.Open().WriteAsync("made-again", "1"u8.ToArray(), Cancel);
        Assert.Equal(503, (await worker.GetAsync("/v1/alerts?active=true")).Status);
    }

    [Theory, InlineData("latest/ifs-ens.json"), InlineData("verification/live.json"), InlineData("models/champion.json")]
    public async Task A_damaged_blob_is_named_and_takes_nothing_else_down(string key)
    {
        await Cycle(0, Storm);
        await Store.WriteAsync(key, "{"u8.ToArray(), Cancel);
        await using var worker = await Worker();

        await worker.LoggedAsync($"{key} in the store is damaged");
        await worker.MetricBecomesAsync("store_up", up => up == 1);
        Assert.Equal(1, await worker.SeriesAsync("open_incidents"));
        Assert.True(await worker.SeriesAsync("""last_run_age_seconds{source="ifs-ens"}""") > 0);
        Assert.Equal(200, (await worker.GetAsync("/v1/runs/latest")).Status);
        var counted = await worker.SeriesAsync("""store_faults_total{kind="damaged"}""");
        await worker.MetricBecomesAsync("""store_faults_total{kind="damaged"}""", count => count > counted);
    }

    [Fact]
    public async Task A_damaged_manifest_or_a_stray_one_leaves_the_run_before_on_the_map()
    {
        await Cycle(-6, Storm);
        await Cycle(0, Storm);
        var newest = (await new ProductStore(Store).LatestAsync("ifs-ens", Cancel)).Manifest;
        await Store.WriteAsync(newest, "{"u8.ToArray(), Cancel);
        await Store.WriteAsync("products/ifs-ens/copy/r1/manifest.json", "{"u8.ToArray(), Cancel);
        await using var worker = await Worker();

        foreach (var path in new[] { "/v1/runs", "/v1/runs/latest" })
            Assert.Contains($"{Hour(-6):yyyyMMdd'T'HHmm}Z", (await worker.GetAsync(path)).Body);
        Assert.Equal(200, (await worker.GetAsync("/v1/stations/A/fallen")).Status);
        Assert.Contains($"{newest} in the store is damaged", worker.Log());
    }

    private static bool TryMakeFolder(string path)
    {
        try
        {
            return Directory.CreateDirectory(path).Exists;
        }
        catch (IOException)
        {
            // A write is under way.
            return false;
        }
    }
}
