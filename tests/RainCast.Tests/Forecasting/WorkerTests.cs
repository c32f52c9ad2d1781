using System.Text.Json;
using MassTransit;
using Microsoft.AspNetCore.Http;
using RainCast.Cli.Hosting;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>The worker on real RabbitMQ and Azurite.</summary>
public sealed class WorkerTests(Servers servers) : Scratch
{
    private const string RunId = "ifs-ens/20260716T0000Z";
    private const string Runs = "raincast-runs";

    private readonly string broker = servers.NewBroker();
    private readonly string container = servers.NewContainer();

    private IStore Blobs => new StoreOptions { Store = container }.Open();

    [Fact]
    public async Task A_run_announced_three_times_to_two_workers_gives_one_product_and_the_same_ids()
    {
        await using var client = await AmqpClient.ConnectAsync(broker);
        var (alerts, published) = (
            await client.SubscribeAsync("RainCast.Contracts:ExtremeRainAlert"),
            await client.SubscribeAsync("RainCast.Contracts:ForecastPublished")
        );
        string[] files = [Write("6h", Gribs.Steady(22, steps: [6])), Write("12h", Gribs.Steady(22, steps: [12]))];
        // Before any worker has ever started.
        for (var i = 0; i < 3; i++)
            (await Cli(["announce", .. files, "--broker", broker])).Succeeded();
        await using var first = await WorkerAsync();
        await using var second = await WorkerAsync();
        await Blobs.AwaitProductAsync(RunId, explain: first.Log);
        var alert = await client.TakeAsync(alerts, first.Log);
        await Blobs.AwaitIdleAsync();

        Assert.Single(await Blobs.ListAsync("products/", Cancel), key => key.EndsWith("forecast.json", StringComparison.Ordinal));
        Assert.Equal(20, alert.As<ExtremeRainAlert>().ThresholdMm);
        Assert.Equal(
            alert.As<ExtremeRainAlert>().Id.ToString(),
            Assert.Single((await client.DrainAsync(alerts)).Append(alert).Select(m => m.Properties.MessageId).Distinct())
        );
        Assert.Single((await client.DrainAsync(published)).Select(m => m.As<ForecastPublished>().Id).Distinct());
    }

    [Fact]
    public async Task An_older_run_never_replaces_latest()
    {
        await using var worker = await WorkerAsync();
        foreach (var day in new[] { 0, -1 })
        {
            (await Cli("announce", Write("same-path", Gribs.Steady(1, Gribs.RunTime.AddDays(day))), "--broker", broker)).Succeeded();
            await Blobs.AwaitProductAsync($"ifs-ens/202607{16 + day}T0000Z", explain: worker.Log);
        }

        Assert.Equal(RunId, (await new ProductStore(Blobs).LatestAsync("ifs-ens", Cancel)).RunId);
    }

    [Fact]
    public async Task Bad_input_ends_in_the_error_queue_with_its_cause_and_the_next_run_goes_through()
    {
        await using var worker = await WorkerAsync();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var temperature = Gribs
            .Field(6, (_, _) => 280_000)
            .Changed(message => message.Set("parameterCategory", 0).Set("parameterNumber", 0));
        (string Body, string Cause)[] faults =
        [
            (Naming(Write("cut.grib2", Gribs.Steady(1)[..^30])), "cut.grib2: GRIB message 102"),
            (Naming(Write("fatal.grib2", Gribs.AbortingEcCodes())), "fatal.grib2: the file is damaged"),
            (Naming(Write("warm.grib2", temperature)), "warm.grib2: holds no tp"),
            (Naming(Write("lone.grib2", Gribs.Steady(1, steps: [12]))), "lone.grib2: no 6 h window"),
            (Naming("http://127.0.0.1:1/run.grib2?sig=hush"), "not under any of Forecast:AllowedUrls"),
            ("{ not json", "not JSON"),
            ("""{"files": "one"}""", "needs \"files\""),
            ("[1, 2]", "needs \"files\""),
            ("""{"files": ["/a"], "source": "../x"}""", "source's name"),
        ];
        foreach (var (body, cause) in faults)
        {
            await client.SendAsync(Runs, body);
            Assert.Contains(cause, (await client.TakeAsync("raincast_error", worker.Log)).Cause);
        }

        Assert.Empty(await Blobs.ListAsync("products/", Cancel));
        Assert.DoesNotContain("hush", worker.Log());
        await client.SendAsync(Runs, Naming(Write("good.grib2", Gribs.Steady(1))), "text/plain");
        await Blobs.AwaitProductAsync(RunId, explain: worker.Log);
    }

    [Fact]
    public async Task A_MassTransit_message_can_name_a_blob_a_store_key_and_an_allowed_URL()
    {
        var served = Gribs.Steady(1, steps: [18]);
        var requests = 0;
        await using var server = await LoopbackServer.StartAsync(context =>
            (++requests == 1 ? Results.StatusCode(503) : Results.Bytes(served)).ExecuteAsync(context)
        );
        await Blobs.WriteAsync("in/6", Gribs.Steady(1, steps: [6]), Cancel);
        await Blobs.WriteAsync("in/12", Gribs.Steady(1, steps: [12]), Cancel);
        await using var worker = await WorkerAsync("--set", $"Forecast:AllowedUrls={server.Url}/ens");

        var bus = MassTransit.Bus.Factory.CreateUsingRabbitMq(new BrokerAddress(broker).Configure);
        await bus.StartAsync(Cancel);
        await bus.Publish(new RunAvailable { Files = ["store:in/6", $"{container}/in/12", $"{server.Url}/ens/18"] }, Cancel);
        await bus.StopAsync(Cancel);

        var product = await Blobs.AwaitProductAsync(RunId, explain: worker.Log);
        Assert.Equal([6, 12, 18], product.Stations[0].Windows.Select(window => window.LeadHours));
    }

    private static string Naming(string file) => JsonSerializer.Serialize(new { files = new[] { file } });

    private Task<RunningCommand> WorkerAsync(params string[] flags) =>
        RunningCommand.WorkerAsync([
            "--broker",
            broker,
            "--store",
            container,
            "--stations",
            File.Exists(PathOf("stations.csv")) ? PathOf("stations.csv") : StationsAt((50, 8)),
            .. flags,
        ]);
}
