using RainCast.Alerting.Subscriptions;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Whom the installation can send mail to.</summary>
internal sealed record EmailPolicy(int FormatVersion, bool HasServer, string[] AllowedDomains)
{
    public static EmailPolicy Of(EmailOptions options) => new(1, options.Host is not null, options.Domains);

    /// <summary>In a sentence. Null if mail can go to them all.</summary>
    public string? WhyNot(EmailRecipients recipients)
    {
        if (!HasServer)
            return "No email can be sent: the worker has no mail server (Email:Host).";
        var barred = recipients.To.Where(address => !EmailAddress.IsIn(address, AllowedDomains)).ToList();
        return barred.Count == 0
            ? null
            : $"No email can go to {string.Join(", ", barred)}: Email:AllowedDomains has only {string.Join(", ", AllowedDomains)}.";
    }
}
