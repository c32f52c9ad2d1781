using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.ComponentModel;
using SmtpServer.Mail;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace RainCast.Tests.Support;

public enum MailSecurity
{
    Starttls,
    Implicit,
    None,
}

/// <summary>A real SMTP server on loopback, with a password and a certificate from a CA of its own.</summary>
internal sealed class MailServer : IMessageStore, IMailboxFilter, IUserAuthenticator, IAsyncDisposable
{
    public const string Password = "hush-hush-hush";

    private readonly CancellationTokenSource stop = new();
    private readonly int port = Tool.FreePort();
    private readonly MailSecurity security;
    private readonly string caFile;
    private readonly Task running;
    private int signIns;

    /// <param name="certifiedFor">The address in its certificate.</param>
    public MailServer(string folder, MailSecurity security = MailSecurity.Starttls, string certifiedFor = "127.0.0.1")
    {
        this.security = security;
        caFile = Path.Combine(folder, $"ca-{port}.pem");
        var endpoint = new EndpointDefinitionBuilder()
            .Endpoint(new IPEndPoint(IPAddress.Loopback, port))
            .IsSecure(security == MailSecurity.Implicit)
            .AllowUnsecureAuthentication(security == MailSecurity.None)
            .AuthenticationRequired();
        var certificate = Certify(IPAddress.Parse(certifiedFor));
        if (security != MailSecurity.None)
            endpoint.Certificate(certificate);
        var services = new ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IMailboxFilter)this);
        services.Add((IUserAuthenticator)this);
        var options = new SmtpServerOptionsBuilder().ServerName("localhost").Endpoint(endpoint.Build()).Build();
        running = new SmtpServer.SmtpServer(options, services).StartAsync(stop.Token);
    }

    public ConcurrentQueue<(string Recipient, MimeMessage Message)> Received { get; } = [];

    public Func<string, bool> Accepts { get; set; } = _ => true;

    /// <summary>No mail is taken until this ends.</summary>
    public Task Gate { get; set; } = Task.CompletedTask;

    public int SignIns => signIns;

    /// <summary>The flags that make a command use it. Later settings win.</summary>
    public string[] Flags(params string[] settings)
    {
        string[] all =
        [
            "Email:Host=127.0.0.1",
            $"Email:Port={port}",
            $"Email:Tls={(security == MailSecurity.Implicit ? "implicit" : "starttls")}",
            $"Email:CaFile={caFile}",
            "Email:User=rain",
            $"Email:Password={Password}",
            "Email:From=Rain warnings <rain@example.org>",
            "Email:AllowedDomains=example.org,*.example.net",
            .. settings,
        ];
        return [.. all.Reverse().DistinctBy(setting => setting.Split('=')[0]).SelectMany(setting => new[] { "--set", setting })];
    }

    public Task ReceivedAsync(int count) => Scratch.Until(() => Task.FromResult(Received.Count >= count));

    public async Task<SmtpResponse> SaveAsync(
        ISessionContext context,
        IMessageTransaction transaction,
        ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        await Gate.WaitAsync(cancellationToken);
        var message = await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken);
        foreach (var recipient in transaction.To)
            Received.Enqueue((recipient.AsAddress(), message));
        return SmtpResponse.Ok;
    }

    public Task<bool> CanAcceptFromAsync(ISessionContext context, IMailbox from, int size, CancellationToken cancellationToken) =>
        Task.FromResult(true);

    public Task<bool> CanDeliverToAsync(ISessionContext context, IMailbox to, IMailbox from, CancellationToken cancellationToken) =>
        Task.FromResult(Accepts(to.AsAddress()));

    public Task<bool> AuthenticateAsync(ISessionContext context, string user, string password, CancellationToken cancellationToken)
    {
        Interlocked.Increment(ref signIns);
        return Task.FromResult(password == Password);
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }

    private X509Certificate2 Certify(IPAddress address)
    {
        var now = DateTimeOffset.UtcNow;
        using var caKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var caRequest = new CertificateRequest($"CN=Test CA {port}", caKey, HashAlgorithmName.SHA256);
        caRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var ca = caRequest.CreateSelfSigned(now.AddDays(-2), now.AddDays(2));
        File.WriteAllText(caFile, ca.ExportCertificatePem());

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test mail", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        request.CertificateExtensions.Add(names.Build());
        using var signed = request.Create(ca, now.AddDays(-1), now.AddDays(1), [1]);
        return signed.CopyWithPrivateKey(key);
    }
}
