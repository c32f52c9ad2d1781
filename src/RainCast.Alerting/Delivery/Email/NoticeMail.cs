using MimeKit;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>A service notice as a mail. It is in no incident's thread.</summary>
internal static class NoticeMail
{
    public static MimeMessage Compose(ServiceNotice notice, Subscription subscription, EmailOptions options)
    {
        var clock = new LocalClock(subscription.TimeZone, showsYear: false);
        var local = NoticeText.Worded(notice, clock.Write);
        var footer = $"Times are for {clock.ZoneName}. Issued {clock.Write(notice.IssuedAt)}. "
            + $"RainCast.Ops sends this for the subscription '{subscription.Id}'. Notice {notice.Id}.";
        var content = new MailContent(local.Headline, null, local.Description, [], footer);
        var message = MailHeaders.Addressed(content, notice.Id, subscription, options);
        var tag = notice.Kind == ServiceNotice.Blind ? "BLIND: NO FORECASTS" : "FORECASTS ARE BACK";
        message.Subject = $"[{tag}] Service notice for {MailHeaders.NameOf(subscription)}";
        message.Date = clock.At(notice.IssuedAt);
        return message;
    }
}
