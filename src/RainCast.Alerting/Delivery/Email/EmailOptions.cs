using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MimeKit;
using RainCast.Core;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>There is no choice without TLS.</summary>
public enum EmailTls
{
    Starttls,
    Implicit,
}

/// <summary>The <c>Email</c> settings. docs/configuration.md describes each.</summary>
public sealed class EmailOptions
{
    public string? Host { get; set; }

    public int? Port { get; set; }

    public EmailTls? Tls { get; set; }

    public string? User { get; set; }

    public string? Password { get; set; }

    public string? CaFile { get; set; }

    public string From { get; set; } = "";

    public string AllowedDomains { get; set; } = "";

    public int MaxConnections { get; set; } = 4;

    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(20);

    internal bool UsesImplicitTls => Tls == EmailTls.Implicit || (Tls is null && Port == 465);

    internal int PortInUse => Port ?? (UsesImplicitTls ? 465 : 587);

    internal string[] Domains => SettingText.Items(AllowedDomains);

    internal void Validate()
    {
        SettingText.CheckRange("Email:Port", PortInUse, 1, 65_535);
        SettingText.CheckRange("Email:MaxConnections", MaxConnections, 1, 64);
        SettingText.CheckRange("Email:Timeout", Timeout, TimeSpan.FromMilliseconds(100), TimeSpan.FromMinutes(2));
        if (Array.Find(Domains, pattern => !EmailAddress.IsDomainPattern(pattern)) is { } odd)
            throw new BadInputException($"Email:AllowedDomains has '{odd}', which is no domain such as example.org or *.example.org.");
        if (Host is null)
            return;
        // It is not quoted: a URL given here may hold a password.
        if (Uri.CheckHostName(Host) == UriHostNameType.Unknown)
            throw new BadInputException("Email:Host must be only a name or an address, such as smtp.example.org. The port is Email:Port.");
        if (Domains.Length == 0)
            throw new BadInputException("Email:Host needs Email:AllowedDomains, the domains that mail may go to.");
        if (User is null != Password is null)
            throw new BadInputException("Give both Email:User and Email:Password, or neither.");
        Sender();
        TrustedRoots();
    }

    internal MailboxAddress Sender() =>
        MailboxAddress.TryParse(From, out var sender) && EmailAddress.IsPlain(sender.Address)
            ? sender
            : throw new BadInputException("Email:From must be an address, as in 'Rain warnings <rain@example.org>'.");

    /// <summary>Null where the system's are used.</summary>
    internal X509Certificate2Collection? TrustedRoots()
    {
        if (CaFile is null)
            return null;
        X509Certificate2Collection roots = [];
        try
        {
            roots.ImportFromPemFile(CaFile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new BadInputException($"Email:CaFile {CaFile} cannot be read: {error.Message}", error);
        }

        return roots.Count > 0 ? roots : throw new BadInputException($"Email:CaFile {CaFile} holds no certificate in PEM form.");
    }
}
