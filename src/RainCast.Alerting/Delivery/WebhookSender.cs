using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Alerts;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

/// <summary>
/// Makes the due attempts of one subscription's webhook. All that it knows is in the store, so retries survive a restart.
/// </summary>
public sealed partial class WebhookSender(
    DeliveryLog deliveries,
    AlertHistory history,
    SubscriptionStore subscriptions,
    AlertOptions options,
    TimeProvider clock,
    ILogger<WebhookSender> log
) : IDisposable
{
    /// <summary>With waits that double from 5 s up to two hours, this is about a day.</summary>
    private const int MostTries = 22;

    private const int MostAttemptsKept = 50;
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(2);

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
        Timeout = options.WebhookTimeout,
        DefaultRequestHeaders = { { "User-Agent", "RainCast.Ops" } },
    };

    public async Task SendDueAsync(string subscriptionId, CancellationToken cancel)
    {
        foreach (var id in await deliveries.PendingAsync(subscriptionId, cancel))
        {
            // Putting off the next attempt claims this one. If we die, another replica takes it then.
            var now = clock.GetUtcNow();
            if (
                await deliveries.UpdateAsync(
                    id,
                    due => due.NextAttempt <= now ? due with { NextAttempt = now + 2 * options.WebhookTimeout } : null,
                    cancel
                )
                is not
                ({ } delivery, true)
            )
                continue;
            var (state, outcome) = await AttemptAsync(delivery, cancel);
            if (state == DeliveryState.Pending && delivery.Tries + 1 >= MostTries)
                state = DeliveryState.Failed;
            var wait = TimeSpan.FromTicks(
                (long)(
                    Math.Min(LongestWait.Ticks, options.FirstRetryDelay.Ticks * Math.Pow(2, delivery.Tries))
                    * (0.8 + 0.4 * Random.Shared.NextDouble())
                )
            );
            // Not cancelled by a shutdown, or a delivered alert would be sent again.
            await deliveries.UpdateAsync(
                id,
                stored =>
                    stored with
                    {
                        State = state,
                        NextAttempt = state == DeliveryState.Pending ? clock.GetUtcNow() + wait : null,
                        Tries = stored.Tries + 1,
                        Attempts = [.. stored.Attempts.TakeLast(MostAttemptsKept - 1), new DeliveryAttempt(now, outcome)],
                    },
                CancellationToken.None
            );
            if (state is DeliveryState.Delivered or DeliveryState.Superseded)
                continue;
            Telemetry.FailedDeliveries.Add(1);
            LogFailed(
                state == DeliveryState.Failed ? LogLevel.Error : LogLevel.Warning,
                delivery.AlertId,
                subscriptionId,
                outcome,
                state == DeliveryState.Failed ? "is given up" : "will be tried again"
            );
        }
    }

    public void Dispose() => http.Dispose();

    private async Task<(DeliveryState State, string Outcome)> AttemptAsync(WebhookDelivery delivery, CancellationToken cancel)
    {
        var webhook = (await subscriptions.FindAsync(delivery.SubscriptionId, cancel))?.Webhook;
        if (webhook?.Secret is not { } secret || await history.FindAsync(delivery.SubscriptionId, delivery.Name, cancel) is not { } alert)
            return (DeliveryState.Superseded, "the subscription has no webhook any more");
        if (
            delivery is { Tries: > 0, Resent: false }
            && IncidentTracker.IsOpen(alert)
            && !(await history.OpenAsync(cancel)).Exists(open => open.Id == alert.Id)
        )
            return (DeliveryState.Superseded, "a later alert has replaced it");
        try
        {
            using var request = Request(alert, webhook.Url, secret);
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            // By Standard Webhooks, 410 asks for no more attempts.
            var state =
                response.IsSuccessStatusCode ? DeliveryState.Delivered
                : response.StatusCode == HttpStatusCode.Gone || alert.Test ? DeliveryState.Failed
                : DeliveryState.Pending;
            return (state, $"HTTP {(int)response.StatusCode}");
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            return (
                alert.Test ? DeliveryState.Failed : DeliveryState.Pending,
                error is HttpRequestException ? error.GetBaseException().Message : "no answer in time"
            );
        }
    }

    private HttpRequestMessage Request(ExtremeRainAlert alert, string url, string secret)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                type = $"alert.{alert.Status.Name()}",
                timestamp = alert.IssuedAt,
                data = alert,
            },
            Documents.Compact
        );
        var (id, timestamp) = (alert.Id.ToString(), clock.GetUtcNow().ToUnixTimeSeconds());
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

    [LoggerMessage("Alert {AlertId} did not reach the webhook of {SubscriptionId} ({Outcome}), and {Next}.")]
    private partial void LogFailed(LogLevel level, Guid alertId, string subscriptionId, string outcome, string next);
}
