using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Keeps the worker's policy in the store, so that a command in a shell without its settings refuses the same.</summary>
public sealed class EmailPolicyStore(IStore store, AlertOptions options, AlertHost host)
{
    private const string Key = "alerts/email.json";

    /// <summary>Null if this process has no settings for email, and no worker has recorded any.</summary>
    internal async Task<EmailPolicy?> FindAsync(CancellationToken cancel)
    {
        var own = EmailPolicy.Of(options.Email);
        if (own.HasServer || host.Role == ProcessRole.Worker)
            return own;
        var assumed = own.AllowedDomains.Length > 0 ? own with { HasServer = true } : null;
        try
        {
            return await store.ReadAsync<EmailPolicy>(Key, cancel) ?? assumed;
        }
        catch (InvalidDataException)
        {
            // The next worker to start writes it anew, and every mail is checked when it is sent.
            return assumed;
        }
    }

    internal Task RecordAsync(CancellationToken cancel) =>
        store.UpdateBytesAsync(Key, _ => Documents.Serialize(EmailPolicy.Of(options.Email)), cancel);
}
