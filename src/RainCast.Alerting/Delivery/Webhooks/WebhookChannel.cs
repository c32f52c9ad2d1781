using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Webhooks;

/// <summary>Posts alerts as Standard Webhooks specifies.</summary>
internal sealed class WebhookChannel(SubscriptionStore subscriptions, AlertOptions options, TimeProvider clock) : IAlertChannel, IDisposable
{
    // A proxy would connect for us, to an address that the guard never saw.
    private readonly HttpClient http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            ConnectCallback = options.Guard().ConnectAsync,
        }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { { "User-Agent", "RainCast.Ops" } },
    };

    public string Name => ChannelNames.Webhook;

    public TimeSpan Deadline => options.WebhookTimeout;

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) =>
        !alert.CaseStudy && (subscription is null || subscription.Webhook is not null);

    public async Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var webhook = (await subscriptions.FindEvenIfRemovedAsync(alert.SubscriptionId, cancel))?.Webhook;
        if (webhook?.Secret is not { } secret)
            return Attempt.Dropped("the subscription has no webhook any more");
        try
        {
            using var request = Request(alert, webhook.Url, secret);
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            var outcome = $"HTTP {(int)response.StatusCode}";
            if (response.IsSuccessStatusCode)
                return Attempt.Delivered(outcome);
            return response.StatusCode == HttpStatusCode.Gone ? Attempt.Refused(outcome) : Attempt.Failed(outcome);
        }
        catch (HttpRequestException error)
        {
            return Attempt.Failed(error.GetBaseException().Message);
        }
    }

    public void Dispose() => http.Dispose();

    private HttpRequestMessage Request(ExtremeRainAlert alert, string url, string secret)
    {
        var payload = new { type = $"alert.{alert.Status.Name()}", timestamp = alert.IssuedAt, data = alert };
        var body = JsonSerializer.SerializeToUtf8Bytes(payload, Documents.Compact);
        var id = alert.Id.ToString();
        var timestamp = clock.GetUtcNow().ToUnixTimeSeconds();
        return new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{timestamp}" },
                { "webhook-signature", WebhookSignature.Sign(secret, id, timestamp, body) },
            },
        };
    }
}
