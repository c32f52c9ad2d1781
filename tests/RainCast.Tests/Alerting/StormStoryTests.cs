using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class StormStoryTests(Servers servers) : Scratch
{
    private static readonly DateTime FirstRun = Gribs.LastCycle.AddHours(-24);

    /// <summary>A live run of 51 members of which some have this much rain from hour 48 to 54 after the first run, a day ago.</summary>
    internal static byte[] StormRun(int hour, int wetMembers, double mm) =>
        Gribs.Run(FirstRun.AddHours(hour), 51, [.. Enumerable.Range(1, 10).Select(window => 6 * window)], (member, step) =>
            hour + step >= 54 && member < wetMembers ? mm : 0
        );

    [Fact]
    public async Task A_storm_that_builds_and_fades_gives_exactly_raise_update_and_clear_on_every_channel()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        var broker = servers.NewBroker();
        await InStore("subscriptions", "add", "--file", Write("town.json", receiver.Subscription("town")));
        await using var client = await AmqpClient.ConnectAsync(broker);
        var (own, others) = (
            await client.SubscribeAsync("raincast.alerts", "town.#", "topic"),
            await client.SubscribeAsync("raincast.alerts", "elsewhere.#", "topic")
        );
        using var python = new ChildProcess(Tool.Python, [Paths.InRepository("examples/subscriber.py"), broker, "town"]);
        using var csharp = new ChildProcess(
            "dotnet",
            [Paths.InRepository("artifacts/bin/Subscriber/release/Subscriber.dll"), broker, "town"]
        );
        await Task.WhenAll(python.LoggedAsync("Listening"), csharp.LoggedAsync("Listening"));
        var stations = Write("stations.csv", "id,name,lat,lon\n1,<script>,50,8\n2,=1+1,51,9\n");

        foreach (var (hour, wetMembers, mm) in new[] { (0, 5, 22), (6, 20, 22), (12, 40, 38), (18, 12, 38), (24, 2, 22) })
        {
            var file = Write($"run-{hour}", StormRun(hour, wetMembers, mm));
            for (var announcement = 0; announcement < 2; announcement++)
            {
                await using var worker = await RunningCommand.WorkerAsync([
                    "--broker",
                    broker,
                    "--store",
                    StorePath,
                    "--stations",
                    stations,
                    .. WebhookReceiver.AllowLoopback,
                ]);
                (await Cli("announce", file, "--broker", broker)).Succeeded();
                var run = (
                    await Store.AwaitProductAsync($"ifs-ens/{FirstRun.AddHours(hour):yyyyMMdd'T'HH}00Z", explain: worker.Log)
                ).Run;
                await Until(() => Store.HasAlertedAsync(run), worker.Log);
                Assert.DoesNotContain("hush", worker.Log());
            }
        }

        (AlertStatus, AlertLevel)[] story =
        [
            (AlertStatus.Raised, AlertLevel.Yellow),
            (AlertStatus.Updated, AlertLevel.Orange),
            (AlertStatus.Cleared, AlertLevel.Orange),
        ];
        var messages = await client.DrainAsync(own);
        var queued = messages.ConvertAll(message => message.As<ExtremeRainAlert>());
        Assert.Equal(story, queued.Select(alert => (alert.Status, alert.Level)));
        Assert.Single(queued.DistinctBy(alert => alert.IncidentId));
        Assert.All(messages, message => Snapshot.ConformsTo("docs/schemas/ExtremeRainAlert.json", message.Message.ToString()));
        Assert.Empty(await client.DrainAsync(others));
        Assert.Equal(queued.Select(alert => alert.Id), receiver.Received.Select(alert => alert.Id));
        await Task.WhenAll(python.LoggedAsync("cleared: "), csharp.LoggedAsync("Cleared: "));
        Assert.All([python, csharp], example => Assert.Contains("Orange rain warning", example.Log()));
        Assert.Contains("\n2,'=1+1,", File.ReadAllText(Directory.GetFiles(StorePath, "forecast.csv", SearchOption.AllDirectories)[0]));

        var cap = Cap.Messages(StorePath, "town");
        Assert.Equal(queued.Select(alert => $"{alert.Id}"), cap.Select(message => message.Text("identifier")));
        Assert.Equal(
            ["Alert Prepare Moderate", "Update Prepare Severe", "Update AllClear Minor"],
            cap.Select(m => $"{m.Text("msgType")} {m.Text("responseType")} {m.Text("severity")}")
        );
        Assert.Equal($"{cap[0].Text("sender")},{cap[0].Text("identifier")},{cap[0].Text("sent")}", cap[1].Text("references"));
        Assert.Equal("<script>", cap[0].Text("areaDesc"));
    }
}
