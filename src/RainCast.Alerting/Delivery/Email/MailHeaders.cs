using MimeKit;
using RainCast.Alerting.Subscriptions;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>What every mail to a subscription has in common.</summary>
internal static class MailHeaders
{
    /// <summary>The subscription's name for a subject. It must not be read as an encoded word (RFC 2047).</summary>
    public static string NameOf(Subscription subscription) => MailContent.NameOf(subscription).Replace("=?", "= ?");

    /// <summary>A mail that still lacks its subject and date.</summary>
    public static MimeMessage Addressed(MailContent content, Guid id, Subscription subscription, EmailOptions options)
    {
        var sender = options.Sender();
        var message = new MimeMessage
        {
            MessageId = $"{id}@{sender.Domain}",
            Body = new BodyBuilder { TextBody = content.Plain(), HtmlBody = MailHtml.Of(content) }.ToMessageBody(),
        };
        message.From.Add(sender);
        var allowed = subscription.Email?.Distinct().Where(address => EmailAddress.IsIn(address, options.Domains)) ?? [];
        message.To.AddRange(allowed.Select(address => new MailboxAddress("", address)));
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }
}
