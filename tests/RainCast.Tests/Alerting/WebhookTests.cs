using System.Net;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class WebhookTests : Scratch
{
    [Fact]
    public async Task Retries_survive_a_restart_stop_when_superseded_and_can_be_resent()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Answer = context => Task.FromResult(context.Response.StatusCode = 500);
        await InStore("subscriptions", "add", "--file", Write("s.json", receiver.Subscription("town")));
        await using (var worker = await WorkerAsync())
        {
            await InStore("announce", Write("first", StormStoryTests.StormRun(0, 30, 22)));
            await receiver.ReceivedAsync(1);
        }

        await using var restarted = await WorkerAsync();
        await receiver.ReceivedAsync(receiver.Received.Count + 1);
        await InStore("announce", Write("second", StormStoryTests.StormRun(6, 30, 70)));
        await StatesAsync(DeliveryState.Pending, DeliveryState.Superseded);
        receiver.Answer = _ => Task.CompletedTask;
        await StatesAsync(DeliveryState.Delivered, DeliveryState.Superseded);

        var raised = receiver.Received.First();
        await InStore(["subscriptions", "resend", "town", $"{raised.Id}", .. WebhookReceiver.AllowLoopback]);
        await StatesAsync(DeliveryState.Delivered, DeliveryState.Delivered);
        Assert.Equal((raised.Id, AlertStatus.Raised), (receiver.Received.Last().Id, receiver.Received.Last().Status));
    }

    [Fact]
    public async Task An_endpoint_that_never_answers_delays_no_other()
    {
        await using var dead = await WebhookReceiver.StartAsync();
        await using var alive = await WebhookReceiver.StartAsync();
        dead.Answer = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
        foreach (var number in Enumerable.Range(0, 30))
            await InStore("subscriptions", "add", "--file", Write("s.json", dead.Subscription($"dead-{number}")));
        await InStore("subscriptions", "add", "--file", Write("s.json", alive.Subscription("town")));
        await using var worker = await WorkerAsync("--set", "Alerts:WebhookTimeout=00:02:00");
        await InStore("announce", Write("run", StormStoryTests.StormRun(0, 30, 22)));
        await Task.WhenAll(dead.ReceivedAsync(30), StatesAsync(DeliveryState.Delivered));
    }

    [Theory, InlineData("127.0.0.1"), InlineData("localhost"), InlineData("2130706433"), InlineData("[::ffff:127.0.0.1]")]
    public async Task Our_own_loopback_server_is_not_reached_by_any_name_unless_it_is_allowed(string host)
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        await InStore("subscriptions", "add", "--file", Write("s.json", receiver.Subscription("town").Replace("127.0.0.1", host)));
        var refused = await Cli("subscriptions", "test", "town", "--store", StorePath);
        Assert.Equal((1, 0), (refused.ExitCode, receiver.Received.Count));
        Assert.Contains("private, loopback or link-local", refused.Output);

        await InStore(["subscriptions", "test", "town", .. WebhookReceiver.AllowLoopback]);
        Assert.True(Assert.Single(receiver.Received) is { Test: true, Headline: ['[', 'T', 'E', 'S', 'T', ..] });
        Assert.All(Cap.Messages(StorePath, "town"), message => Assert.Equal("Test", message.Text("status")));
    }

    [Fact]
    public async Task A_redirect_is_not_followed()
    {
        await using var first = await WebhookReceiver.StartAsync();
        await using var second = await WebhookReceiver.StartAsync();
        first.Answer = context => Task.FromResult((context.Response.StatusCode, context.Response.Headers.Location) = (307, second.Url));
        await InStore("subscriptions", "add", "--file", Write("s.json", first.Subscription("town")));
        Assert.Contains(
            "HTTP 307",
            (await Cli(["subscriptions", "test", "town", "--store", StorePath, .. WebhookReceiver.AllowLoopback])).Output
        );
        Assert.Empty(second.Received);
    }

    // Only the judgement is tested here. Nothing connects to these addresses.
    [Theory]
    [
        InlineData("10.1.2.3", false),
        InlineData("172.31.0.1", false),
        InlineData("192.168.1.1", false),
        InlineData("169.254.1.1", false),
        InlineData("100.64.0.1", false)
    ]
    [
        InlineData("0.0.0.0", false),
        InlineData("::1", false),
        InlineData("fe80::1", false),
        InlineData("fd00::1", false),
        InlineData("::ffff:10.0.0.1", false)
    ]
    [
        InlineData("64:ff9b::a00:1", false),
        InlineData("2002:a00:1::", false),
        InlineData("10.9.0.1", true),
        InlineData("203.0.113.5", true),
        InlineData("2001:db8::1", true)
    ]
    public void Addresses_are_judged_by_their_network(string address, bool permitted) =>
        Assert.Equal(permitted, new AddressGuard(["10.9.0.0/16"]).Permits(IPAddress.Parse(address)));

    [Fact]
    public void The_signature_is_that_of_the_specifications_libraries() =>
        Assert.Equal(
            "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
            WebhookSignature.Sign(
                "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
                "msg_p5jXN8AQM9LWM0D4loKWxJek",
                1614265330,
                """{"test": 2432232314}"""u8
            )
        );

    private Task<RunningCommand> WorkerAsync(params string[] flags) =>
        RunningCommand.WorkerAsync(["--store", StorePath, "--stations", StationsAt((50, 8)), .. WebhookReceiver.AllowLoopback, .. flags]);

    private Task StatesAsync(params DeliveryState[] newestFirst) =>
        Until(async () =>
            (await new DeliveryLog(Store, TimeProvider.System).ListAsync("town", 10, Cancel))
                .Select(delivery => delivery.State)
                .SequenceEqual(newestFirst)
        );
}
