using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

/// <summary>What a subscriber hears when the operator, and not the weather, changes something.</summary>
public sealed class LastMessageTests(Servers servers) : Towns
{
    private static readonly Rain[] Storm = [new("A", 30, 70)];

    [Fact]
    public async Task A_subscription_edited_in_a_shell_without_the_workers_settings_is_told_on_every_channel()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        var broker = servers.NewBroker();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var queue = await client.SubscribeAsync("raincast.alerts", "town.#", "topic");
        await using var worker = await Worker(
            "--broker",
            broker,
            "--set",
            "Alerts:DefaultRules=mm=5,p=0.3",
            "--set",
            "Alerts:CapSender=ops"
        );
        (await Cli("announce", Grib(0, [.. Storm, new("D", 30, 6)]), "--broker", broker)).Succeeded();
        await Until(async () => (await Alerts()).Count == 1, worker.Log);

        (await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")))).Succeeded();
        await receiver.ReceivedAsync(1);
        await Gauge("A", 0, [0]);
        await InStore("subscriptions", "remove", "town");
        await Until(
            async () => (await Store.ListAsync("deliveries/pending/", Cancel)).Count == 0 && receiver.Received.Count == 2,
            worker.Log
        );

        string?[] story = [null, EndReasons.SubscriptionRemoved];
        Assert.Equal(story, receiver.Received.Select(alert => alert.Reason));
        // The command and the worker may both hand an alert on, and a repeat has the same id.
        var queued = (await client.DrainAsync(queue)).Select(message => message.As<ExtremeRainAlert>()).DistinctBy(alert => alert.Id);
        Assert.Equal(story, queued.Select(alert => alert.Reason));
        Assert.Equal("AD", Named([Assert.Single(await Alerts())]));
        Assert.All(Cap.Messages(StorePath, "town"), message => Assert.Equal("ops", message.Text("sender")));
    }

    [Fact]
    public async Task A_worker_with_new_default_rules_evaluates_them_at_its_start()
    {
        await Cycle(0, Storm);
        await using var worker = await Worker("--set", "Alerts:DefaultRules=mm=100,p=0.3");
        await Until(async () => (await Alerts())[^1].Reason == EndReasons.SubscriptionChanged, worker.Log);
    }

    [Fact]
    public async Task After_a_restore_a_client_that_heard_an_all_clear_holds_the_warning_again()
    {
        await Cycle(-6, Storm);
        Tool.Run("cp", "-a", StorePath, PathOf("backup"));
        await Cycle(0, []);
        var heard = await Alerts();
        Directory.Delete(StorePath, recursive: true);
        Directory.Move(PathOf("backup"), StorePath);

        // Sequences rise with the clock's seconds, and no restore is that quick.
        await Task.Delay(TimeSpan.FromSeconds(2), Cancel);
        await InStore("subscriptions", "restate");
        heard.Add((await Alerts())[^1]);
        Assert.Equal(3, heard.DistinctBy(alert => alert.Id).Count());
        Assert.Equal(ChangeKinds.Restated, Assert.Single(Standing(heard)).Changes[0].Kind);
    }

    [Theory, InlineData(""), InlineData(null)]
    public async Task Open_incidents_are_rebuilt_from_the_history_if_their_blob_is_damaged_or_gone(string? content)
    {
        await Cycle(-12, Storm);
        File.Delete(PathOf("store/alerts/state.json"));
        if (content is not null)
            File.WriteAllText(PathOf("store/alerts/state.json"), content);
        await Cycle(-6, Storm);
        await Cycle(0, []);
        var alerts = await Alerts();
        Assert.Equal([AlertStatus.Raised, AlertStatus.Cleared], alerts.Select(alert => alert.Status));
        Assert.Equal(alerts[0].IncidentId, alerts[1].IncidentId);
    }
}
