using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using RainCast.Alerting.Delivery;
using RainCast.Contracts;
using RainCast.Tests.Support;
using StandardWebhooks;
using StandardWebhooks.Diagnostics;

namespace RainCast.Tests.Alerting;

/// <summary>What an endpoint can ask of us, and how its secret changes.</summary>
public sealed class WebhookEndpointTests : Towns
{
    private static readonly string[] Allow = WebhookReceiver.AllowLoopback;
    private readonly ConcurrentQueue<(string Body, HeaderDictionary Headers)> posts = [];

    [Theory, InlineData(false), InlineData(true)]
    public async Task Retry_after_is_heeded_by_later_alerts_too(bool asDate)
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Answer = context =>
        {
            context.Response.StatusCode = 429;
            context.Response.Headers.RetryAfter = asDate ? DateTimeOffset.UtcNow.AddHours(1).ToString("R") : "3600";
            return Task.CompletedTask;
        };
        await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")));
        await Cycle(-6, [new("A", 30, 22)], Allow);
        await Cycle(0, [new("A", 30, 70)], Allow);

        var log = await new DeliveryLog(Store, TimeProvider.System).ListAsync("town", 10, Cancel);
        Assert.Single(receiver.Received);
        Assert.Equal([0, 1], log.Select(delivery => delivery.Attempts.Count));
        Assert.InRange((log[1].NextAttempt.Value - log[1].Attempts[0].Time).TotalMinutes, 59, 61);
    }

    [Fact]
    public async Task A_gone_endpoint_gets_nothing_until_it_is_turned_on_and_then_what_it_missed()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        await Subscribe("town", "--file", Write("s.json", receiver.Subscription("town")));
        await Cycle(-12, [new("A", 12, 70)], Allow);
        receiver.Answer = context => Task.FromResult(context.Response.StatusCode = 410);
        Assert.Equal(1, (await Cli(["subscriptions", "test", "town", "--store", StorePath, .. Allow])).ExitCode);
        await Cycle(-6, [new("A", 12, 70), new("B", 78, 22)], Allow);
        await Cycle(0, [new("B", 78, 70)], Allow);

        var shown = await InStore("subscriptions", "show", "town");
        await Subscribe("town", ["--file", Write("shown.json", shown.Output), "--replace", .. Allow]);
        Assert.Equal(2, receiver.Received.Count);
        Assert.Contains("410 Gone", (await InStore("subscriptions", "list")).Output);
        Assert.Contains("not posted", (await InStore("subscriptions", "deliveries", "town")).Output);
        Assert.Contains("410 Gone", (await Cli("doctor", "--store", StorePath, "--stations", Table)).Output);

        receiver.Answer = _ => Task.CompletedTask;
        await InStore(["subscriptions", "enable", "town", .. Allow]);
        Assert.Equal(4, receiver.Received.Count);
        var standing = Assert.Single(Standing(receiver.Received));
        Assert.Equal(("B", AlertLevel.Red), (Named([standing]), standing.Level));
        Assert.DoesNotContain("410 Gone", (await Cli("doctor", "--store", StorePath, "--stations", Table)).Output);
    }

    [Fact]
    public async Task A_new_address_is_sent_the_warning_that_stands()
    {
        await using var gone = await WebhookReceiver.StartAsync();
        await using var moved = await WebhookReceiver.StartAsync();
        gone.Answer = context => Task.FromResult(context.Response.StatusCode = 410);
        await Subscribe("town", "--file", Write("s.json", gone.Subscription("town")));
        await Cycle(0, [new("A", 30, 70)], Allow);
        await Subscribe("town", ["--file", Write("s.json", moved.Subscription("town")), "--replace", .. Allow]);
        Assert.Equal(Assert.Single(gone.Received).Id, Assert.Single(moved.Received).Id);
    }

    [Fact]
    public async Task The_owner_sees_a_gone_endpoint_without_a_run_and_turns_it_on()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Answer = context => Task.FromResult(context.Response.StatusCode = 410);
        await using var worker = await Worker(KeyHolder.Flags);
        using var anna = new KeyHolder(worker);
        await anna.SendAsync("POST /v1/subscriptions", receiver.Subscription("town"), HttpStatusCode.Created);
        await anna.SendAsync("POST /v1/subscriptions/town/test", expected: HttpStatusCode.Accepted);
        await Until(async () => Regex.IsMatch(await anna.SendAsync("GET /metrics"), @"(?m)^raincast_blind_subscriptions\S* 1\b"));

        var shown = await anna.SendAsync("GET /v1/subscriptions/town");
        Assert.Matches("disabledAt.*410 Gone", shown);
        Assert.Contains("disabledAt", await anna.SendAsync("PUT /v1/subscriptions/town", shown));
        Assert.DoesNotMatch("disabledAt|410 Gone", await anna.SendAsync("POST /v1/subscriptions/town/webhook/enable"));
    }

    [Fact]
    public async Task An_old_secret_signs_until_its_time_is_over_or_it_is_dropped()
    {
        await using var server = await ListenAsync();
        var first = SecretIn(await Subscribe("town", "--preset", "dwd", "--webhook", server.Url));
        var second = SecretIn(await Subscribe("town", "--preset", "dwd", "--webhook", server.Url, "--replace", "--new-secret"));
        var third = SecretIn(await InStore("subscriptions", "new-secret", "town"));
        var shown = (await InStore("subscriptions", "show", "town")).Output;
        Assert.DoesNotContain("whsec_", shown);
        await Subscribe("town", "--file", Write("shown.json", shown), "--replace");
        Assert.Equal([first, second, third], await SignersAsync(first, second, third));

        await InStore("subscriptions", "drop-old-secrets", "town");
        Assert.Equal([third], await SignersAsync(first, second, third));
        var fourth = SecretIn(await InStore("subscriptions", "new-secret", "town", "--set", "Alerts:SecretOverlap=00:00:00"));
        Assert.Equal([fourth], await SignersAsync(third, fourth));
    }

    [Fact]
    public async Task The_owner_rotates_a_secret_and_drops_one_that_has_leaked()
    {
        await using var server = await ListenAsync();
        await using var worker = await Worker(KeyHolder.Flags);
        using var anna = new KeyHolder(worker);
        var first = SecretIn(await Subscribe("town", "--preset", "dwd", "--webhook", server.Url, "--owner", "anna"));
        var given = WebhookReceiver.Secret;
        var body = JsonSerializer.Serialize(new { preset = "dwd", webhook = new { url = server.Url, secret = given } });
        Assert.DoesNotContain("whsec_", await anna.SendAsync("PUT /v1/subscriptions/town", body));
        Assert.Equal([first, given], await SignersAsync(first, given));

        await anna.SendAsync("DELETE /v1/subscriptions/town/webhook/old-secrets", expected: HttpStatusCode.NoContent);
        Assert.Equal([given], await SignersAsync(first, given));
        var answer = JsonElement.Parse(await anna.SendAsync("POST /v1/subscriptions/town/webhook/secret?dropOld=true"));
        var made = answer.GetProperty("newSecret").GetString();
        Assert.Equal([made], await SignersAsync(first, given, made));

        await Subscribe("other", "--preset", "dwd", "--webhook", server.Url);
        await anna.SendAsync("POST /v1/subscriptions/other/webhook/secret", expected: HttpStatusCode.NotFound);
    }

    private static string SecretIn(Outcome outcome) => Assert.Single(Regex.Matches(outcome.Succeeded().Output, @"whsec_\S+")).Value;

    private Task<LoopbackServer> ListenAsync() =>
        LoopbackServer.StartAsync(async context =>
        {
            var body = await new StreamReader(context.Request.Body).ReadToEndAsync();
            posts.Enqueue((body, new HeaderDictionary(context.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase))));
        });

    /// <summary>Those of the secrets with which an outside library accepts a test alert.</summary>
    private async Task<List<string>> SignersAsync(params string[] secrets)
    {
        posts.Clear();
        await Cli(["subscriptions", "test", "town", "--store", StorePath, .. Allow]);
        await Until(() => Task.FromResult(!posts.IsEmpty));
        var (body, headers) = posts.Last();
        bool Signs(string secret) =>
            Record.Exception(() => new StandardWebhook(secret, WebhookConfigurationOptions.StandardWebhooks).Verify(body, headers)) switch
            {
                null => true,
                WebhookVerificationException => false,
                var other => throw other,
            };
        return [.. secrets.Where(Signs)];
    }
}
