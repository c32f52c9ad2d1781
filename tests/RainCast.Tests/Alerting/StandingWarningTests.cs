using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json;
using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

/// <summary>What the channels and the API say between alerts: newer figures, damage, and runs that have stopped.</summary>
public sealed class StandingWarningTests(Servers servers) : Towns
{
    private static readonly string[] Dam = ["--station", "A", "--rule", "window=48,mm=80,p=0.3,level=red"];

    [Fact]
    public async Task The_API_and_the_CAP_feed_follow_a_storm_that_sends_nothing()
    {
        await Cycle(-6, [new("A", 30, 70)]);
        await Cycle(0, [new("A", 36, 70)]);
        var sent = Assert.Single(await Alerts());
        Assert.Equal(Hour(30), sent.End);

        var cap = Cap.Messages(StorePath, "default");
        Assert.Equal([$"{Hour(24):s}-00:00", $"{Hour(30):s}-00:00"], cap.Select(message => message.Text("onset")));
        Assert.Equal("Update", cap[1].Text("msgType"));
        Assert.Contains($"{sent.Id}", cap[1].Text("references"));
        await using (var worker = await Worker())
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            var current = Assert.Single(await http.GetFromJsonAsync<ExtremeRainAlert[]>($"{worker.Url}/v1/alerts?active=true", Cancel));
            Assert.Equal((sent.Id, Hour(36), Hour(0)), (current.Id, current.End.UtcDateTime, current.Run.RunTime.UtcDateTime));
        }

        await Cycle(0, []);
        var ended = Cap.Messages(StorePath, "default");
        Assert.Equal(["Prepare", "AllClear"], ended.Select(message => message.Text("responseType")));
        Assert.Contains(cap[1].Text("identifier"), ended[1].Text("references"));
    }

    [Fact]
    public async Task Measured_rain_is_observed_in_CAP_and_needs_no_run()
    {
        (await InStore("import", "stations", Table)).Succeeded();
        await Subscribe("town", "--station", "A", "--preset", "dwd");
        await Gauge("A", 70, [0]);
        var message = Assert.Single(Cap.Messages(StorePath, "town"));
        Assert.Equal(("Observed", "Immediate", "Extreme"), (message.Text("certainty"), message.Text("urgency"), message.Text("severity")));
        Assert.Equal($"{Hour(24):s}-00:00", message.Text("expires"));
    }

    [Theory]
    [InlineData("archive/observations", "*.obs", false)]
    [InlineData("archive/observations", "*.obs", true)]
    [InlineData("products", "values.bin", false)]
    [InlineData("products", "manifest.json", true)]
    public async Task Fallen_rain_that_is_damaged_or_has_gone_is_no_all_clear(string folder, string pattern, bool isDeleted)
    {
        await Subscribe("dam", Dam);
        var isGauged = folder != "products";
        await Cycle(-24, isGauged ? [] : [new("A", -18, 60)]);
        var past = Directory.GetFiles(PathOf("store/products"), pattern, SearchOption.AllDirectories);
        await Gauge("A", isGauged ? 60 : 0, [isGauged ? -18 : -30]);
        await Cycle(-6, [new("A", 12, 30)]);
        Assert.Single(Standing(await Alerts("dam")));

        foreach (var path in isGauged ? Directory.GetFiles(PathOf($"store/{folder}"), pattern, SearchOption.AllDirectories) : past)
        {
            File.WriteAllText(path, "junk");
            if (isDeleted)
                File.Delete(path);
        }

        // A feed's next reading makes a day's blob anew.
        if (isDeleted)
            await Gauge("B", 0, [-18]);
        await Cycle(0, [new("A", 12, 30.5)]);
        Assert.Single(await Alerts("dam"));
        Assert.Contains(
            "damaged or missing", (await Store.AlertStates().OpenAsync(Cancel)).Single(one => one.SubscriptionId == "dam").Description
        );
    }

    [Fact]
    public async Task Runs_that_stop_and_come_again_are_told_once_by_mail_and_to_programs_that_ask()
    {
        await using var mail = new MailServer(Folder);
        ConcurrentQueue<string> posts = [];
        await using var receiver = await LoopbackServer.StartAsync(async context =>
            posts.Enqueue(
                $"{context.Request.Path} {(await JsonSerializer.DeserializeAsync<JsonElement>(context.Request.Body)).GetProperty("type")}"
            )
        );
        var broker = servers.NewBroker();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var notices = await client.SubscribeAsync("raincast.notices", "town.#", "topic");
        var alerts = await client.SubscribeAsync("raincast.alerts", "#", "topic");
        await Subscribe("town", "--preset", "dwd", "--email", "duty@example.org", "--webhook", $"{receiver.Url}/town", "--notices");
        await Subscribe("dam", "--preset", "dwd", "--webhook", $"{receiver.Url}/dam");
        await Cycle(-24, [], "--set", "Api:StaleAfter=2.00:00:00");

        await using var worker = await Worker(["--broker", broker, .. mail.Flags()]);
        await mail.ReceivedAsync(1);
        await Until(() => Task.FromResult(!posts.IsEmpty), worker.Log);
        Assert.Equal(ServiceNotice.Blind, (await client.TakeAsync(notices)).As<ServiceNotice>().Kind);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var blind = await http.GetAsync($"{worker.Url}/v1/alerts?active=true", Cancel);
        Assert.Equal("runs-stopped", Assert.Single(blind.Headers.GetValues("X-Blind")));
        Assert.Contains("BLIND: Runs have stopped", (await InStore("subscriptions", "list")).Output);

        (await Cli("announce", Grib(0, []), "--broker", broker)).Succeeded();
        await mail.ReceivedAsync(2);
        await Until(() => Task.FromResult(posts.Count == 2), worker.Log);
        Assert.Equal(ServiceNotice.Recovered, (await client.TakeAsync(notices)).As<ServiceNotice>().Kind);
        Assert.Equal(["/town notice.blind", "/town notice.recovered"], posts);
        Assert.Equal(["[BLIND: NO FORECASTS", "[FORECASTS ARE BACK"], mail.Received.Select(one => one.Message.Subject.Split(']')[0]));
        using var sighted = await http.GetAsync($"{worker.Url}/v1/alerts?active=true", Cancel);
        Assert.False(sighted.Headers.Contains("X-Blind"));
        Assert.Empty(await client.DrainAsync(alerts));
        Assert.Empty(await Alerts("town"));
    }
}
