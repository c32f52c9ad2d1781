using System.Text.Json;
using System.Text.Json.Nodes;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Inputs;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class NoticeTests(Servers servers) : Scratch
{
    private const string RunId = "ifs-ens/20260716T0000Z";
    private const string Runs = "raincast-runs";

    [Fact]
    public async Task Repeated_and_unordered_notices_of_every_form_on_two_replicas_make_one_whole_run()
    {
        await using var mirror = await OpenDataServer.StartAsync();
        var broker = servers.NewBroker();
        string[] flags =
        [
            "--broker",
            broker,
            "--store",
            StorePath,
            "--stations",
            StationsAt((50, 8)),
            "--max-lead",
            "18",
            "--set",
            $"Forecast:AllowedUrls={mirror.Root}",
        ];
        await using var first = await RunningCommand.WorkerAsync(flags);
        await using var second = await RunningCommand.WorkerAsync(flags);
        string[] urls =
        [
            .. mirror.AddIfs(Gribs.RunTime, 6),
            .. mirror.AddIfs(Gribs.RunTime, 12),
            mirror.Add(Gribs.RunTime, 6, "aifs-single/0p25/oper", "fc", [7]),
            Write("A1E07160000071618001", Gribs.Run(Gribs.RunTime, 50, [18], (member, _) => 0.3 * (member + 1), firstMember: 1)),
            mirror.Add(Gribs.RunTime, 18, "ifs/0p25/oper", "fc", [0]),
        ];
        var notices = urls.SelectMany(url =>
                new[] { Aviso(url), Wis2(url), Wis2(url), $"[{EventGrid(url, "eventType")}]", EventGrid(url, "type") }
            )
            .ToArray();
        new Random(1).Shuffle(notices);
        await using var client = await AmqpClient.ConnectAsync(broker);
        foreach (var notice in notices)
            await client.SendAsync(Runs, notice, "application/cloudevents+json");

        var product = await Store.AwaitProductAsync(RunId, explain: () => first.Log() + second.Log());
        Assert.Equal((51, false), (product.Run.Members, product.Run.Partial));
        Assert.Equal([2.6, 2.6, 2.6], product.Stations[0].Windows.Select(window => window.Raw.QuantilesMm[3]));
        Assert.Single(await new ProductStore(Store).ManifestsAsync(RunId, Cancel));
        Assert.DoesNotContain(mirror.Requests, request => request.Path.Contains("aifs-single"));
        Assert.Empty(await client.DrainAsync("raincast_error"));
    }

    [Fact]
    public async Task At_the_deadline_it_is_partial_and_late_files_supersede_it_with_the_stations_it_began_with()
    {
        await using var worker = await RunningCommand.WorkerAsync(
            "--store",
            StorePath,
            "--stations",
            StationsAt((50, 8)),
            "--max-lead",
            "18",
            "--set",
            "Forecast:Deadline=00:00:02"
        );
        await NoticeAsync(Write("6", Gribs.Steady(1, steps: [6])));
        var partial = await Store.AwaitProductAsync(RunId, explain: worker.Log);
        Assert.True(partial.Run.Partial);
        Assert.Equal([12, 18], partial.MissingLeadHours);

        // A station added in the middle of a run must not make the steps so far count for it.
        StationsAt((50, 8), (51, 9));
        await NoticeAsync(Write("later", Gribs.Steady(1, steps: [12, 18])));
        var whole = await Store.AwaitProductAsync(RunId, revision: 2, worker.Log);
        Assert.Equal((false, 3), (whole.Run.Partial, Assert.Single(whole.Stations).Windows.Count));
        Assert.Equal(2, (await new ProductStore(Store).LatestAsync("ifs-ens", Cancel)).Revision);
    }

    [Fact]
    public async Task The_poller_catches_up_takes_new_runs_and_keeps_an_IFS_model_off_AIFS()
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        await using var mirror = await OpenDataServer.StartAsync();
        var (older, newer) = (DateTime.UtcNow.Date.AddDays(-1), DateTime.UtcNow.Date.AddHours(-6));
        void Publish(DateTime run) =>
            Array.ForEach([("pf", 1, 50), ("cf", 0, 1)], file =>
                mirror.Add(run, 6, "aifs-ens/0p25/enfo", file.Item1, Enumerable.Range(file.Item2, file.Item3))
            );
        Publish(older);
        await using var worker = await RunningCommand.WorkerAsync(
            "--store",
            StorePath,
            "--stations",
            StationsAt((50, 8)),
            "--max-lead",
            "6",
            "--poll",
            "--source",
            "aifs-ens",
            "--mirrors",
            mirror.Root,
            "--set",
            "OpenData:PollEvery=00:00:00.2"
        );
        var run = (await Store.AwaitProductAsync(EnsembleRun.IdOf("aifs-ens", older), explain: worker.Log)).Run;
        Assert.Equal((51, false), (run.Members, run.Calibrated));
        Assert.Contains("trained on ifs-ens", run.Notes[0]);

        Publish(newer);
        await Store.AwaitProductAsync(EnsembleRun.IdOf("aifs-ens", newer), explain: worker.Log);
        Assert.Equal(102, mirror.Requests.Count(request => request.Path.EndsWith(".grib2", StringComparison.Ordinal)));
    }

    [Fact]
    public void Only_a_whole_new_file_counts()
    {
        static List<string>? Files(string json) => NoticeParser.Parse(MessageJson.Parse(json), new WindowPlan(6));
        Assert.Empty(Files(EventGrid("x", "type").Replace("PutBlob", "CreateFile")));
        Assert.Empty(Files(EventGrid("x", "type").Replace("BlobCreated", "BlobDeleted")));
        Assert.Empty(Files(Wis2("x").Replace("canonical", "deletion")));
        Assert.Empty(Files(Aviso("x").Replace("enfo", "waef")));
        Assert.Throws<RainCast.Core.BadInputException>(() => Files("""{"type": "Feature", "links": []}"""));
        var example = File.ReadAllText(Paths.Shared("specs/wis2-example2.json"));
        Assert.Equal([(string)JsonNode.Parse(example)["links"][0]["href"]], Files(example));
    }

    private static string Aviso(string location) =>
        JsonSerializer.Serialize(
            new
            {
                specversion = "1.0",
                type = "aviso",
                data = new
                {
                    @event = "dissemination",
                    request = new
                    {
                        @class = "od",
                        date = "20260716",
                        time = "0",
                        stream = "enfo",
                        expver = "0001",
                    },
                    location,
                },
            }
        );

    private static string Wis2(string href) =>
        JsonSerializer.Serialize(
            new { type = "Feature", links = new[] { new { rel = "via", href = "elsewhere" }, new { rel = "canonical", href } } }
        );

    private static string EventGrid(string url, string typeField) =>
        JsonSerializer.Serialize(
            new Dictionary<string, object> { [typeField] = "Microsoft.Storage.BlobCreated", ["data"] = new { api = "PutBlob", url } }
        );

    private Task NoticeAsync(string location) => Inbox.PutAsync(Store, JsonElement.Parse(Aviso(location)), Cancel);
}
