using System.Net.Security;
using System.Security.Authentication;
using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using RainCast.Core;

namespace RainCast.Cli.Hosting;

/// <summary>An amqp or amqps URL, kept apart from its password wherever it is shown.</summary>
internal sealed class BrokerAddress
{
    private readonly ConnectionFactory factory;

    public BrokerAddress(string url)
    {
        try
        {
            var address = new Uri(url);
            // People write a bare slash for the default virtual host.
            factory = new ConnectionFactory
            {
                Uri = address,
                AutomaticRecoveryEnabled = false,
                RequestedConnectionTimeout = TimeSpan.FromSeconds(10),
            };
            if (factory.VirtualHost == "")
                factory.VirtualHost = "/";
            (factory.Ssl.ServerName, factory.Ssl.AcceptablePolicyErrors) = (factory.HostName, SslPolicyErrors.None);
        }
        catch (Exception error) when (error is UriFormatException or ArgumentException)
        {
            throw new BadInputException(
                "Broker is not a URL such as amqp://USER:PASSWORD@HOST:5672/VHOST. Percent-encode special characters in the password."
            );
        }
    }

    public override string ToString() => $"{factory.HostName}:{factory.Endpoint.Port}";

    public void Configure(IRabbitMqBusFactoryConfigurator transport) =>
        transport.Host(factory.HostName, (ushort)factory.Endpoint.Port, factory.VirtualHost, host =>
        {
            host.Username(factory.UserName);
            host.Password(factory.Password);
            host.Heartbeat(TimeSpan.FromSeconds(30));
            if (!factory.Ssl.Enabled)
                return;
            host.UseSsl(tls =>
            {
                (tls.ServerName, tls.Protocol) = (factory.HostName, SslProtocols.None);
                // MassTransit accepts an untrusted certificate by default.
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors
                        | SslPolicyErrors.RemoteCertificateNameMismatch
                        | SslPolicyErrors.RemoteCertificateNotAvailable
                );
            });
        });

    /// <summary>A plain connection, which fails at once where the bus would keep trying.</summary>
    public async Task<IConnection> ConnectAsync(CancellationToken cancel)
    {
        try
        {
            return await factory.CreateConnectionAsync("raincast", cancel);
        }
        catch (BrokerUnreachableException error)
        {
            throw new IOException($"RabbitMQ at {this} cannot be reached: {error.GetBaseException().Message}");
        }
    }
}
