using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Webhooks;

/// <summary>Posts alerts as Standard Webhooks specifies.</summary>
internal sealed class WebhookChannel(
    SubscriptionStore subscriptions,
    WebhookDesk desk,
    AlertStateStore states,
    AlertOptions options,
    AlertHost host,
    TimeProvider clock
) : IAlertChannel, IDisposable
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

    public bool CarriesNotices(Subscription? subscription, Installation installation) =>
        subscription is { Notices: true, Webhook: not null };

    public Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel) =>
        PostAsync(alert.SubscriptionId, alert.Id, new Payload($"alert.{alert.Status.Name()}", alert.IssuedAt, alert), cancel);

    public Task<Attempt> SendAsync(ServiceNotice notice, CancellationToken cancel) =>
        PostAsync(notice.SubscriptionId, notice.Id, new Payload($"notice.{notice.Kind}", notice.IssuedAt, notice), cancel);

    public void Dispose() => http.Dispose();

    private async Task<Attempt> PostAsync(string subscriptionId, Guid id, Payload payload, CancellationToken cancel)
    {
        var webhook = (await subscriptions.FindEvenIfRemovedAsync(subscriptionId, cancel))?.Webhook;
        if (webhook?.Secret is null)
            return Attempt.Dropped("the subscription has no webhook any more");
        if (webhook.DisabledAt is { } since)
            return Attempt.Refused($"not posted: the webhook is disabled, since it answered 410 Gone at {since.UtcDateTime.ToIso()}");
        try
        {
            using var request = Request(id.ToString(), payload, webhook);
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            var outcome = $"HTTP {(int)response.StatusCode}";
            if (response.IsSuccessStatusCode)
                return Attempt.Delivered(outcome);
            if (response.StatusCode != HttpStatusCode.Gone)
                return Attempt.Failed(outcome, RetryAfter.Of(response, clock.GetUtcNow()));
            await desk.DisableAsync(subscriptionId, webhook.Url, cancel);
            return Attempt.Refused($"{outcome}, so the webhook is disabled");
        }
        catch (HttpRequestException error)
        {
            var cause = error.GetBaseException().Message;
            if (cause == AddressGuard.Refusal && await MayWorkerAllowMoreAsync(cancel))
                return Attempt.Unreachable("left to the worker, since this command has no Alerts:AllowedWebhookNetworks");
            return Attempt.Failed(cause);
        }
    }

    private async Task<bool> MayWorkerAllowMoreAsync(CancellationToken cancel) =>
        host.Role != ProcessRole.Worker
        && options.AllowedWebhookNetworks == ""
        && (await states.ReadAsync(cancel)).State.Installation.HasWorker;

    private HttpRequestMessage Request(string id, Payload payload, Webhook webhook)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(payload, Documents.Compact);
        var now = clock.GetUtcNow();
        var timestamp = now.ToUnixTimeSeconds();
        return new HttpRequestMessage(HttpMethod.Post, webhook.Url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{timestamp}" },
                { "webhook-signature", WebhookSignature.Header(webhook.SigningSecrets(now), id, timestamp, body) },
            },
        };
    }

    private sealed record Payload(string Type, DateTimeOffset Timestamp, object Data);
}
