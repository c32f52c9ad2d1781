using System.Collections.Concurrent;
using MimeKit;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Warnings.Incidents;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Mails each recipient apart, and notes who was reached, so that one refusal neither costs nor repeats another's mail.</summary>
internal sealed class EmailChannel(
    SubscriptionStore subscriptions,
    DeliveryLog deliveries,
    AlertStateStore states,
    SmtpPool server,
    AlertOptions options,
    AlertHost host,
    TimeProvider clock
) : IAlertChannel
{
    private static readonly TimeSpan OldestEnding = TimeSpan.FromDays(1);

    public string Name => ChannelNames.Email;

    /// <summary>Beyond the pool's own limits, which say better what went wrong.</summary>
    public TimeSpan Deadline => 3 * options.Email.Timeout + TimeSpan.FromSeconds(5);

    public bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation) =>
        !alert.CaseStudy && (subscription is null || subscription.Email is not null);

    public bool CarriesNotices(Subscription? subscription, Installation installation) =>
        subscription is null || subscription.Email is not null;

    // A command without a server leaves the mail to the worker. A worker without one has to say so.
    public Task<bool> IsReadyAsync(CancellationToken cancel) =>
        Task.FromResult(options.Email.Host is not null || host.Role == ProcessRole.Worker);

    public async Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var id = new DeliveryId(new Lane(alert.SubscriptionId, Name), AlertHistory.NameOf(alert));
        var delivery = await deliveries.ReadAsync(id, cancel);
        if (delivery is { Resent: false, Attempts: [_, ..] } && await EndIfStaleAsync(alert, cancel) is { } stale)
            return stale;
        return await MailAsync(id, delivery, subscription => new AlertMail(alert, subscription, options.Email).Compose(), cancel);
    }

    public async Task<Attempt> SendAsync(ServiceNotice notice, CancellationToken cancel)
    {
        var id = new DeliveryId(new Lane(notice.SubscriptionId, Name), AlertHistory.NameOf(notice));
        var delivery = await deliveries.ReadAsync(id, cancel);
        return await MailAsync(id, delivery, subscription => NoticeMail.Compose(notice, subscription, options.Email), cancel);
    }

    private async Task<Attempt> MailAsync(
        DeliveryId id,
        WebhookDelivery? delivery,
        Func<Subscription, MimeMessage> compose,
        CancellationToken cancel
    )
    {
        var subscription = await subscriptions.FindEvenIfRemovedAsync(id.Lane.SubscriptionId, cancel);
        if (subscription?.Email is not { } recipients)
            return Attempt.Dropped("the subscription has no email any more");
        if (options.Email.Host is null)
            return server.Down("the worker has no mail server (Email:Host)");

        var owed = recipients.Distinct().Except(delivery?.Reached ?? [], StringComparer.OrdinalIgnoreCase);
        var attempts = await SendToAsync(owed, id, () => compose(subscription), cancel);
        return Together(attempts, recipients.Distinct().Count);
    }

    /// <summary>The gravest fault decides, and the outcome names each recipient who is left.</summary>
    private static Attempt Together(Dictionary<string, Attempt> attempts, int recipients)
    {
        var left = attempts.Where(one => one.Value.Result != AttemptResult.Delivered).OrderBy(one => one.Key).ToList();
        var accepted = $"accepted for {recipients - left.Count} of {recipients} recipient(s)";
        if (left.Count == 0)
            return Attempt.Delivered(accepted);
        var causes = left.GroupBy(one => one.Value.Outcome, one => one.Key).Select(same => $"{string.Join(", ", same)}: {same.Key}");
        Attempt? First(AttemptResult result) => left.Select(one => one.Value).FirstOrDefault(attempt => attempt.Result == result);
        var gravest = First(AttemptResult.Unreachable) ?? First(AttemptResult.Failed) ?? left[0].Value;
        return gravest with { Outcome = string.Join("; ", causes.Prepend(accepted)) };
    }

    // Waiting for our own server uses up no tries. People must still not get a day's old mail when it is back.
    private async Task<Attempt?> EndIfStaleAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        var open = (await states.ReadAsync(cancel)).State.Live.Warnings.GetValueOrDefault(alert.SubscriptionId)?.Open ?? [];
        if (Overtaking.IsOvertaken(alert, open))
            return Attempt.Dropped("a later alert has overtaken it");
        var isLongOver = !alert.IsOpen() && clock.GetUtcNow() - alert.End > OldestEnding;
        return isLongOver ? Attempt.Refused("its time is more than a day past") : null;
    }

    private async Task<Dictionary<string, Attempt>> SendToAsync(
        IEnumerable<string> recipients,
        DeliveryId id,
        Func<MimeMessage> compose,
        CancellationToken cancel
    )
    {
        ConcurrentDictionary<string, Attempt> attempts = [];
        async Task SendOneAsync(string recipient) =>
            attempts[recipient] = EmailAddress.IsIn(recipient, options.Email.Domains)
                ? await server.SendAsync(compose, recipient, cancel)
                : Attempt.Refused("not in Email:AllowedDomains");
        try
        {
            await Task.WhenAll(recipients.Select(SendOneAsync));
            return new(attempts);
        }
        finally
        {
            // Also at a shutdown, or those who were reached would get it again.
            string[] reached = [.. attempts.Where(one => one.Value.Result == AttemptResult.Delivered).Select(one => one.Key).Order()];
            if (reached.Length > 0)
                await deliveries.UpdateAsync(id, one => one with { Reached = [.. one.Reached ?? [], .. reached] }, CancellationToken.None);
        }
    }
}
