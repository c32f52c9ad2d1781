using System.Collections.Concurrent;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>A few connections to the mail server, which all subscriptions share. They close when no mail has come for a moment.</summary>
internal sealed class SmtpPool : IDisposable
{
    private const int LongestReply = 300;
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(1);

    /// <summary>A burst's mails come with gaps, and providers limit how often one may sign in.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(3);

    private readonly EmailOptions options;
    private readonly TimeSpan retryDelay;
    private readonly TimeProvider clock;
    private readonly SemaphoreSlim turns;
    private readonly ITimer closer;
    private readonly ConcurrentQueue<SmtpClient> idle = [];
    private volatile Outage? outage;

    public SmtpPool(AlertOptions alerts, TimeProvider clock)
    {
        this.clock = clock;
        options = alerts.Email;
        retryDelay = alerts.FirstRetryDelay;
        turns = new SemaphoreSlim(options.MaxConnections);
        closer = clock.CreateTimer(_ => CloseIdle(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>It takes at most <see cref="EmailOptions.Timeout"/> each to get a turn, to connect and to send.</summary>
    /// <param name="compose">Called only when it is this mail's turn.</param>
    public async Task<Attempt> SendAsync(Func<MimeMessage> compose, string recipient, CancellationToken cancel)
    {
        if (!await turns.WaitAsync(options.Timeout, cancel))
            return Attempt.Unreachable("all connections to the mail server are busy");
        SmtpClient? client = null;
        try
        {
            // A thousand mails must not each try a dead server, or a wrong password.
            if (outage is { } known && clock.GetUtcNow() < known.Until)
                return Down(known.Cause);
            client = await ReuseAsync(cancel) ?? NewClient();
            if (!client.IsConnected && await ConnectAsync(client, cancel) is { } cause)
                return Down(cause);
            using var message = compose();
            return await TransmitAsync(client, message, recipient, cancel);
        }
        finally
        {
            PutBack(client);
            turns.Release();
        }
    }

    /// <summary>A fault on our side. Mail waits for it without backing off further, so that it goes soon after it is mended.</summary>
    public Attempt Down(string cause) => Attempt.Unreachable(cause) with { Pause = 6 * retryDelay };

    public void Dispose()
    {
        closer.Dispose();
        CloseIdle();
        turns.Dispose();
    }

    // A server may close a connection after some mails, and that must not count against the next.
    private async Task<SmtpClient?> ReuseAsync(CancellationToken cancel)
    {
        if (!idle.TryDequeue(out var client))
            return null;
        if (await FaultOfAsync(client.NoOpAsync, options.Timeout, cancel) is null)
            return client;
        client.Dispose();
        return null;
    }

    // As for webhooks, revocation lists are not fetched: a private CA seldom serves one.
    private SmtpClient NewClient() =>
        new() { CheckCertificateRevocation = false, ServerCertificateValidationCallback = options.CaFile is null ? null : IsTrusted };

    /// <returns>Why it failed, or null.</returns>
    private async Task<string?> ConnectAsync(SmtpClient client, CancellationToken cancel)
    {
        async Task SignInAsync(CancellationToken token)
        {
            // Unlike StartTlsWhenAvailable, this fails if the server does not offer TLS.
            var tls = options.UsesImplicitTls ? SecureSocketOptions.SslOnConnect : SecureSocketOptions.StartTls;
            await client.ConnectAsync(options.Host ?? "", options.PortInUse, tls, token);
            if (options is { User: { } user, Password: { } password })
                await client.AuthenticateAsync(user, password, token);
        }

        if (await FaultOfAsync(SignInAsync, options.Timeout, cancel) is not { } fault)
            return null;
        // It may be connected and not signed in, and must then not be used again.
        await CloseAsync(client);
        var cause = fault switch
        {
            AuthenticationException => "the mail server refused Email:User and Email:Password",
            SslHandshakeException => $"no TLS with the mail server (see Email:Tls and Email:CaFile): {Words(fault)}",
            _ => $"no connection to the mail server: {Words(fault)}",
        };
        outage = new Outage(clock.GetUtcNow() + retryDelay, cause);
        return cause;
    }

    private async Task<Attempt> TransmitAsync(SmtpClient client, MimeMessage message, string recipient, CancellationToken cancel)
    {
        MailboxAddress[] envelope = [new("", recipient)];
        var fault = await FaultOfAsync(token => client.SendAsync(message, options.Sender(), envelope, token), options.Timeout, cancel);
        return fault switch
        {
            null => Attempt.Delivered("accepted"),
            SmtpCommandException { ErrorCode: SmtpErrorCode.SenderNotAccepted } or MailKit.ServiceNotAuthenticatedException =>
                Down($"the mail server takes no mail from us: {Words(fault)}"),
            _ => Attempt.Failed(Words(fault)),
        };
    }

    private void PutBack(SmtpClient? client)
    {
        if (client is not { IsConnected: true })
        {
            client?.Dispose();
            return;
        }

        idle.Enqueue(client);
        closer.Change(Linger, Timeout.InfiniteTimeSpan);
    }

    // Neither a timer nor Dispose can await, and a goodbye is short.
    private void CloseIdle()
    {
        while (idle.TryDequeue(out var client))
        {
            CloseAsync(client).GetAwaiter().GetResult();
            client.Dispose();
        }
    }

    private static Task<Exception?> CloseAsync(SmtpClient client) =>
        FaultOfAsync(token => client.DisconnectAsync(quit: true, token), LongestGoodbye, CancellationToken.None);

    /// <summary>Whatever a server does wrong is the outcome of one mail. Only a shutdown is thrown.</summary>
    private static async Task<Exception?> FaultOfAsync(Func<CancellationToken, Task> work, TimeSpan limit, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(limit);
        try
        {
            await work(deadline.Token);
            return null;
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            return deadline.IsCancellationRequested ? new TimeoutException("no answer in time") : error;
        }
    }

    private string Words(Exception fault)
    {
        var text = fault is SmtpCommandException reply ? $"SMTP {(int)reply.StatusCode} {reply.Message}" : fault.GetBaseException().Message;
        if (options.Password is { } password)
            text = text.Replace(password, "***");
        return string.Concat(text.Take(LongestReply).Select(c => char.IsControl(c) ? ' ' : c)).Trim();
    }

    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? presented, SslPolicyErrors errors)
    {
        var isForThisHost = (errors & ~SslPolicyErrors.RemoteCertificateChainErrors) == SslPolicyErrors.None;
        if (!isForThisHost || certificate is not X509Certificate2 leaf || presented is null)
            return false;
        using var chain = new X509Chain { ChainPolicy = presented.ChainPolicy.Clone() };
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(options.TrustedRoots() ?? []);
        return chain.Build(leaf);
    }

    private sealed record Outage(DateTimeOffset Until, string Cause);
}
