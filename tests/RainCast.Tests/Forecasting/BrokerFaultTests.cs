using RabbitMQ.Client;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>Neither the broker nor a subscriber's queue keeps a run from its products and alerts.</summary>
public sealed class BrokerFaultTests(Servers servers) : Towns
{
    private const string Published = "RainCast.Contracts:ForecastPublished";
    private const string Runs = "raincast-runs";

    private string RunId => EnsembleRun.IdOf(Sources.Ifs, Hour(0));

    [Fact]
    public async Task A_full_queue_neither_holds_up_a_run_nor_floods_the_other_subscribers()
    {
        var broker = servers.NewBroker();
        await using var client = await AmqpClient.ConnectAsync(broker);
        await client.SubscribeAsync(Published, holdsAtMost: 0);
        var healthy = await client.SubscribeAsync(Published);
        await using var worker = await Worker("--broker", broker);
        await InStore("announce", Grib(0, [new("A", 12, 70)], last: 12), "--broker", broker);
        await Store.AwaitProductAsync(RunId, explain: worker.Log);
        await Store.AwaitIdleAsync();

        Assert.Equal(RunId, Assert.Single(await client.DrainAsync(healthy)).As<ForecastPublished>().Run.RunId);
        Assert.True(await worker.MetricAsync("raincast_refused_events_total") > 0);
    }

    [Fact]
    public async Task Under_an_alarm_a_polled_run_is_published_and_alerted_and_its_message_follows()
    {
        using var rabbit = new RabbitServer();
        var broker = rabbit.NewVirtualHost();
        await using var client = await AmqpClient.ConnectAsync(broker);
        var subscriber = await client.SubscribeAsync(Published);
        await using var mirror = await OpenDataServer.StartAsync();
        mirror.AddIfs(Hour(0), 6);
        rabbit.SetDiskAlarm(true);
        await using var worker = await Worker("--broker", broker, "--poll", "--mirrors", mirror.Root, "--max-lead", "6");
        var product = await Store.AwaitProductAsync(RunId, explain: worker.Log);
        await Until(() => Store.AlertStates().IsDoneWithAsync(product.Run, Cancel), worker.Log);
        Assert.Single(await Store.ListAsync("waiting/", Cancel));

        rabbit.SetDiskAlarm(false);
        Assert.Equal(RunId, (await client.TakeAsync(subscriber, worker.Log)).As<ForecastPublished>().Run.RunId);
        await Until(async () => (await Store.ListAsync("waiting/", Cancel)).Count == 0, worker.Log);
    }

    [Fact]
    public async Task A_worker_starts_without_its_broker_and_publishes_a_polled_run()
    {
        await using var mirror = await OpenDataServer.StartAsync();
        mirror.AddIfs(Hour(0), 6);
        string[] site = ["--store", StorePath, "--stations", Table, "--broker", $"amqp://127.0.0.1:{Tool.FreePort()}"];
        await using var worker = new RunningCommand(["worker", .. site, "--poll", "--mirrors", mirror.Root, "--max-lead", "6"]);
        var product = await Store.AwaitProductAsync(RunId, explain: worker.Log);
        await Until(() => Store.AlertStates().IsDoneWithAsync(product.Run, Cancel), worker.Log);
        Assert.Single(await Store.ListAsync("waiting/", Cancel));
    }

    [Fact]
    public async Task Queues_of_an_earlier_release_are_taken_as_they_are()
    {
        var broker = servers.NewBroker();
        await using var connection = await new ConnectionFactory { Uri = new Uri(broker) }.CreateConnectionAsync(Cancel);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: Cancel);
        Dictionary<string, object?> plain = new() { ["x-queue-type"] = "quorum" };
        foreach (var queue in new[] { Runs, "raincast-extract", "raincast-finish", "raincast-alerting", "raincast_error" })
            await channel.QueueDeclareAsync(queue, true, false, false, plain, cancellationToken: Cancel);
        await InStore("announce", Grib(0, [], last: 12), "--broker", broker);
        await using var worker = await Worker("--broker", broker);
        await Store.AwaitProductAsync(RunId, explain: worker.Log);
    }

    [Fact]
    public async Task A_message_that_the_broker_gives_up_is_in_the_error_queue_and_can_be_replayed()
    {
        var broker = servers.NewBroker();
        await InStore("announce", Grib(0, [], last: 12), "--broker", broker);
        await using var connection = await new ConnectionFactory { Uri = new Uri(broker) }.CreateConnectionAsync(Cancel);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: Cancel);
        async Task<bool> IsDeadLetterAsync()
        {
            if (await channel.BasicGetAsync(Runs, autoAck: false, Cancel) is { } taken)
                await channel.BasicNackAsync(taken.DeliveryTag, multiple: false, requeue: true, Cancel);
            return await channel.MessageCountAsync("raincast_error", Cancel) == 1;
        }

        await Until(IsDeadLetterAsync);
        Assert.Contains($"{Runs}: The broker gave it up: delivery_limit", (await InStore("replay", "--broker", broker)).Output);
        await using var worker = await Worker("--broker", broker);
        await Store.AwaitProductAsync(RunId, explain: worker.Log);
    }
}
