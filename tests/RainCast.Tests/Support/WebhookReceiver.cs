using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using RainCast.Contracts;

namespace RainCast.Tests.Support;

/// <summary>A subscriber's endpoint on loopback, which checks signatures as Standard Webhooks says to.</summary>
internal sealed class WebhookReceiver : IAsyncDisposable
{
    public static readonly string Secret = $"whsec_{Convert.ToBase64String(new byte[32])}";
    public static readonly string[] AllowLoopback =
    [
        "--set",
        "Alerts:AllowedWebhookNetworks=127.0.0.1",
        "--set",
        "Alerts:FirstRetryDelay=00:00:00.1",
        "--set",
        "Alerts:SweepEvery=00:00:00.1",
    ];

    private LoopbackServer? server;

    public string Url => $"{server.Url}/hook/hush?token=hush";

    /// <summary>Every rightly signed request, whatever it was answered.</summary>
    public ConcurrentQueue<ExtremeRainAlert> Received { get; } = [];

    /// <summary>The ids of those that were answered with success.</summary>
    public ConcurrentQueue<Guid> Taken { get; } = [];

    public Func<HttpContext, Task> Answer { get; set; } = _ => Task.CompletedTask;

    public static async Task<WebhookReceiver> StartAsync()
    {
        var receiver = new WebhookReceiver();
        receiver.server = await LoopbackServer.StartAsync(async context =>
        {
            var (headers, body) = (context.Request.Headers, await new StreamReader(context.Request.Body).ReadToEndAsync());
            var signature = HMACSHA256.HashData(
                new byte[32],
                Encoding.UTF8.GetBytes($"{headers["webhook-id"]}.{headers["webhook-timestamp"]}.{body}")
            );
            var isSigned =
                headers["webhook-signature"] == $"v1,{Convert.ToBase64String(signature)}"
                && Math.Abs(long.Parse(headers["webhook-timestamp"]) - DateTimeOffset.UtcNow.ToUnixTimeSeconds()) < 300;
            var alert = JsonElement.Parse(body).GetProperty("data").Deserialize<ExtremeRainAlert>(JsonSerializerOptions.Web);
            if (isSigned)
                receiver.Received.Enqueue(alert);
            await receiver.Answer(context);
            if (isSigned && context.Response.StatusCode == 200 && !context.RequestAborted.IsCancellationRequested)
                receiver.Taken.Enqueue(alert.Id);
        });
        return receiver;
    }

    public string Subscription(string id) =>
        JsonSerializer.Serialize(
            new
            {
                id,
                preset = "dwd",
                webhook = new { url = Url, secret = Secret },
            }
        );

    public Task ReceivedAsync(int count) => Scratch.Until(() => Task.FromResult(Received.Count >= count));

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
