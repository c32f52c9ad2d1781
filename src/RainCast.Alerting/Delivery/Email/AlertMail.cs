using MimeKit;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Alerts.Incidents;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>An alert as a mail in its incident's thread.</summary>
internal sealed class AlertMail(ExtremeRainAlert alert, Subscription subscription, EmailOptions options)
{
    private readonly LocalClock clock = new(subscription.TimeZone, showsYear: alert.Reason == EndReasons.RunWithdrawn);

    public MimeMessage Compose()
    {
        var sender = options.Sender();
        var content = MailContent.Of(alert, subscription, clock);
        // A name must not be read as an encoded word (RFC 2047).
        var name = MailContent.NameOf(subscription).Replace("=?", "= ?");
        // Mail programs thread by the subject without its leading [tag] (RFC 5256), so all that changes is in the tag.
        var topic = $"Rain warning for {name} (no. {alert.IncidentId.ToString("N")[^6..]})";
        var message = new MimeMessage
        {
            Subject = $"[{Tag()}] {topic}",
            Date = clock.At(alert.IssuedAt),
            MessageId = $"{alert.Id}@{sender.Domain}",
            Body = new BodyBuilder { TextBody = content.Plain(), HtmlBody = MailHtml.Of(content) }.ToMessageBody(),
        };
        message.From.Add(sender);
        var allowed = subscription.Email?.Distinct().Where(address => EmailAddress.IsIn(address, options.Domains)) ?? [];
        message.To.AddRange(allowed.Select(address => new MailboxAddress("", address)));

        var earlier = alert.Replaces.Where(one => one.IncidentId == alert.IncidentId).OrderBy(one => one.IssuedAt);
        message.References.AddRange(earlier.Select(one => $"{one.Id}@{sender.Domain}"));
        if (message.References is [.., var parent])
            message.InReplyTo = parent;
        // Outlook threads by this.
        message.Headers.Add("Thread-Topic", topic);
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }

    private string Tag()
    {
        var state = alert switch
        {
            { Test: true } => "TEST",
            { Status: AlertStatus.Raised or AlertStatus.Updated } => alert.Level.Name().ToUpperInvariant(),
            _ when MailContent.GoesOnInAnother(alert) => "ANOTHER WARNING STANDS",
            { Status: AlertStatus.Cleared } => "ALL CLEAR",
            { Reason: EndReasons.TimePassed or EndReasons.RainOver } => "EXPIRED",
            { Reason: EndReasons.RunWithdrawn } => "WITHDRAWN",
            _ => "NO LONGER WATCHED",
        };
        return alert.Run.Simulated ? $"SIMULATED, {state}" : state;
    }
}
