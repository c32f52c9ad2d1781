using System.Xml.Linq;
using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

/// <summary>One subscriber's queue, feed or endpoint goes wrong, or the broker does, and nobody else may notice.</summary>
public sealed class ChannelFaultTests(Servers servers) : Towns
{
    private const int Subscribers = 41;
    private static readonly Rain[] Storm = [new("A", 30, 70)];

    [Theory, InlineData("raincast.alerts", "topic"), InlineData("RainCast.Contracts:ExtremeRainAlert", "fanout")]
    public async Task A_full_queue_stops_and_floods_nobody_else_and_gets_the_warning_once_it_has_room(string exchange, string type)
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        var broker = servers.NewBroker();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var full = await client.SubscribeAsync(exchange, "away.#", type, holdsAtMost: 1);
        var town = await client.SubscribeAsync("raincast.alerts", "town.#", "topic");
        await client.SendAsync(full, "{}");
        await Subscribe("away", "--station", "A", "--preset", "dwd");
        await Subscribe("town", "--station", "D", "--file", Write("s.json", receiver.Subscription("town")));
        await using var worker = await Worker("--broker", broker, "--set", "Alerts:DefaultRules=");

        await Cli("announce", Grib(-6, Storm), "--broker", broker);
        await worker.LoggedAsync("refused it");
        await Cli("announce", Grib(0, [.. Storm, new("D", 18, 100)]), "--broker", broker);
        await receiver.ReceivedAsync(1);
        await client.TakeAsync(town, worker.Log);

        await Eventually(
            async () => await client.TryTakeAsync(full) is { Body: not "{}" } taken && IsFor("away", taken) ? taken : null,
            worker.Log
        );
        Assert.Empty(await client.DrainAsync(town));
    }

    [Fact]
    public async Task A_damaged_feed_stops_nobody_else_and_is_rebuilt_from_the_history()
    {
        await using var receiver = await SubscribeManyAsync();
        await Cycle(-6, [new("A", 30, 25)], WebhookReceiver.AllowLoopback);
        File.WriteAllText(PathOf("store/alerts/cap/s0/feed.atom"), "");
        await using var worker = await Worker();
        await InStore("announce", Grib(0, Storm));

        await receiver.ReceivedAsync(2 * Subscribers);
        await Until(async () => (await Store.ListAsync("deliveries/pending/", Cancel)).Count == 0, worker.Log);
        var feed = XDocument.Load(PathOf("store/alerts/cap/s0/feed.atom"));
        Assert.Equal(2, feed.Root.Elements().Count(element => element.Name.LocalName == "entry"));
        Assert.Contains("alerts/cap/s0/feed.atom in the store is damaged", worker.Log());
    }

    [Fact]
    public async Task Under_a_broker_alarm_every_webhook_and_CAP_file_goes_out_and_the_messages_follow_in_order()
    {
        using var rabbit = new RabbitServer();
        var broker = rabbit.NewVirtualHost();
        await using var receiver = await SubscribeManyAsync();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var queue = await client.SubscribeAsync("raincast.alerts", "s0.#", "topic");
        await using var worker = await Worker("--broker", broker);
        await Until(() => Task.FromResult(File.Exists(PathOf("store/alerts/state.json"))), worker.Log);

        rabbit.SetDiskAlarm(true);
        await Cycle(-6, Storm, WebhookReceiver.AllowLoopback);
        await Cycle(0, [], WebhookReceiver.AllowLoopback);
        await receiver.ReceivedAsync(2 * Subscribers);
        await Until(async () => (await Store.ListAsync("alerts/cap/", Cancel)).Count == 3 * (Subscribers + 1), worker.Log);

        rabbit.SetDiskAlarm(false);
        await Until(async () => (await Store.ListAsync("deliveries/pending/", Cancel)).Count == 0, worker.Log);
        var statuses = (await client.DrainAsync(queue)).Select(message => message.As<ExtremeRainAlert>().Status);
        Assert.Equal([AlertStatus.Raised, AlertStatus.Cleared], statuses.Distinct());
    }

    [Fact]
    public async Task An_all_clear_that_failed_is_not_sent_once_the_rain_is_warned_of_again()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")));
        foreach (var (at, rain, status) in new[] { (-12, Storm, 200), (-6, [], 503), (0, Storm, 200) })
        {
            receiver.Answer = context => Task.FromResult(context.Response.StatusCode = status);
            await Cycle(at, rain, WebhookReceiver.AllowLoopback);
        }

        Assert.Equal([AlertStatus.Raised, AlertStatus.Cleared, AlertStatus.Raised], receiver.Received.Select(alert => alert.Status));
        Assert.Empty(await Store.ListAsync("deliveries/pending/", Cancel));
    }

    [Fact]
    public async Task An_all_clear_that_failed_goes_out_before_the_warning_of_another_storm()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")));
        foreach (var (at, rain, status) in new[] { (-12, Storm, 200), (-6, [], 503), (0, [new Rain("D", 90, 70)], 200) })
        {
            receiver.Answer = context => Task.FromResult(context.Response.StatusCode = status);
            await Cycle(at, rain, "--set", "Alerts:AllowedWebhookNetworks=127.0.0.1", "--set", "Alerts:FirstRetryDelay=00:10:00");
        }

        Assert.Equal([AlertStatus.Cleared, AlertStatus.Raised], receiver.Received.TakeLast(2).Select(alert => alert.Status));
        Assert.Equal(4, receiver.Received.Count);
    }

    private static bool IsFor(string subscriptionId, Received message) => message.As<ExtremeRainAlert>().SubscriptionId == subscriptionId;

    private async Task<WebhookReceiver> SubscribeManyAsync()
    {
        var receiver = await WebhookReceiver.StartAsync();
        for (var number = 0; number < Subscribers; number++)
            (await Subscribe($"s{number}", "--file", Write("s.json", receiver.Subscription("any")))).Succeeded();
        return receiver;
    }
}
