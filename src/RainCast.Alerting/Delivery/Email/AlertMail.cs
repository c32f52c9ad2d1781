using MimeKit;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>An alert as a mail in its incident's thread.</summary>
internal sealed class AlertMail(ExtremeRainAlert alert, Subscription subscription, EmailOptions options)
{
    private readonly LocalClock clock = new(subscription.TimeZone, showsYear: alert.Reason == EndReasons.RunWithdrawn);

    public MimeMessage Compose()
    {
        var sender = options.Sender();
        // Mail programs thread by the subject without its leading [tag] (RFC 5256), so all that changes is in the tag.
        var topic = $"Rain warning for {MailHeaders.NameOf(subscription)} (no. {alert.IncidentId.ToString("N")[^6..]})";
        var message = MailHeaders.Addressed(MailContent.Of(alert, subscription, clock), alert.Id, subscription, options);
        message.Subject = $"[{Tag()}] {topic}";
        message.Date = clock.At(alert.IssuedAt);

        var earlier = alert.Replaces.Where(one => one.IncidentId == alert.IncidentId).OrderBy(one => one.IssuedAt);
        message.References.AddRange(earlier.Select(one => $"{one.Id}@{sender.Domain}"));
        if (message.References is [.., var parent])
            message.InReplyTo = parent;
        // Outlook threads by this.
        message.Headers.Add("Thread-Topic", topic);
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
            { Reason: EndReasons.RunWithdrawn or EndReasons.ReadingsDoubted } => "WITHDRAWN",
            _ => "NO LONGER WATCHED",
        };
        return alert.Run.Simulated ? $"SIMULATED, {state}" : state;
    }
}
