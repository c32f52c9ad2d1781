using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Alerting.Subscriptions;

/// <summary>Changes a subscription's webhook, and leaves the rest of it as it is.</summary>
public sealed class WebhookDesk(
    SubscriptionStore subscriptions,
    DueEvaluations due,
    MissedAlerts missed,
    AlertOptions options,
    TimeProvider clock
)
{
    /// <summary>Posts to it again, starting with the warnings that stand. Doing it twice only repeats those.</summary>
    public async Task<Subscription> EnableAsync(string id, CancellationToken cancel)
    {
        var enabled = await ChangeAsync(id, webhook => webhook with { DisabledAt = null }, cancel);
        await due.AddSubscriptionAsync(id, cancel);
        await missed.QueueAsync(new Lane(id, ChannelNames.Webhook), cancel);
        return enabled;
    }

    /// <param name="dropsOld">The secrets before it stop signing at once.</param>
    public async Task<SavedSubscription> RenewSecretAsync(string id, bool dropsOld, CancellationToken cancel)
    {
        var secret = WebhookSignature.NewSecret();
        Webhook Renew(Webhook webhook) =>
            dropsOld
                ? webhook with { Secret = secret, OldSecrets = null }
                : webhook.WithSecret(secret, clock.GetUtcNow(), options.SecretOverlap);
        return new SavedSubscription(await ChangeAsync(id, Renew, cancel), secret);
    }

    public Task<Subscription> DropOldSecretsAsync(string id, CancellationToken cancel) =>
        ChangeAsync(id, webhook => webhook with { OldSecrets = null }, cancel);

    /// <param name="url">The one that is gone. A webhook that has been given another meanwhile is left alone.</param>
    internal async Task DisableAsync(string id, string url, CancellationToken cancel)
    {
        Subscription? Disable(Subscription stored) =>
            stored.Webhook is { DisabledAt: null } webhook && webhook.Url == url
                ? stored with { Webhook = webhook with { DisabledAt = clock.GetUtcNow() } }
                : null;
        // The evaluation counts it as blind.
        if (await subscriptions.ChangeAsync(id, Disable, cancel) is not null)
            await due.AddSubscriptionAsync(id, cancel);
    }

    /// <returns>The subscription as it may be shown.</returns>
    private async Task<Subscription> ChangeAsync(string id, Func<Webhook, Webhook> change, CancellationToken cancel)
    {
        Subscription? Change(Subscription stored) => stored.Webhook is { } webhook ? stored with { Webhook = change(webhook) } : null;
        var changed = await subscriptions.ChangeAsync(id, Change, cancel) ?? throw new BadInputException($"{id} has no webhook.");
        return changed.WithoutSecrets(clock.GetUtcNow());
    }
}
