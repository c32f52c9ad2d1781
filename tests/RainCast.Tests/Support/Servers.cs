using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using RainCast.Storage;
using RainCast.Tests.Support;

[assembly: AssemblyFixture(typeof(Servers))]

namespace RainCast.Tests.Support;

/// <summary>RabbitMQ and Azurite on loopback, started when first needed and stopped after the last test.</summary>
public sealed class Servers : IDisposable
{
    private readonly Lazy<RabbitServer> rabbit = new(() => new RabbitServer());
    private readonly Lazy<(Process Process, int Port)> azurite = new(StartAzurite);

    public int AzuritePort => azurite.Value.Port;

    /// <summary>The URL of a virtual host of its own.</summary>
    public string NewBroker() => rabbit.Value.NewVirtualHost();

    /// <summary>The URL of a container that does not exist yet.</summary>
    public string NewContainer() => $"http://127.0.0.1:{AzuritePort}/devstoreaccount1/c{Guid.NewGuid():N}";

    /// <summary>For doing to a container what an operator or another tool might.</summary>
    public static BlobContainerClient ClientOf(string container) =>
        new(new Uri(container), new StorageSharedKeyCredential(StoreOptions.EmulatorAccount, StoreOptions.EmulatorKey));

    public static Task LeaseAsync(string container, string key) =>
        ClientOf(container).GetBlobClient(key).GetBlobLeaseClient().AcquireAsync(BlobLeaseClient.InfiniteLeaseDuration);

    public void Dispose()
    {
        if (rabbit.IsValueCreated)
            rabbit.Value.Dispose();
        if (azurite.IsValueCreated)
            azurite.Value.Process.Kill();
    }

    private static (Process, int) StartAzurite()
    {
        var port = Tool.FreePort();
        var start = new ProcessStartInfo(
            Tool.Unpacked("node"),
            [
                Paths.InTests("Support/azurite-without-collector.cjs"),
                "--blobHost",
                "127.0.0.1",
                "--blobPort",
                $"{port}",
                "--inMemoryPersistence",
                "--disableTelemetry",
                "--skipApiVersionCheck",
                "--silent",
            ]
        );
        start.Environment["NODE_PATH"] = Paths.InRepository("artifacts/tools/node_modules");
        var process = Process.Start(start);
        for (var attempt = 0; attempt < 600 && !process.HasExited; attempt++, Thread.Sleep(100))
        {
            try
            {
                using var client = new TcpClient();
                client.Connect(IPAddress.Loopback, port);
                return (process, port);
            }
            catch (SocketException)
            {
                // Not listening yet.
            }
        }

        throw new InvalidOperationException("Azurite did not start. Run the tests with ./test.sh, which installs it.");
    }
}

internal sealed class RabbitServer : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("raincast-rabbit").FullName;
    private readonly int port = Tool.FreePort(3);
    private readonly string extraConfiguration;

    public RabbitServer(string extraConfiguration = "")
    {
        this.extraConfiguration = extraConfiguration;
        Script("start");
    }

    public string NewVirtualHost()
    {
        var name = $"v{Guid.NewGuid():N}";
        Control(
            "eval",
            $"""
            rabbit:await_startup(), rabbit_vhost:add(<<"{name}">>, <<"test">>),
            rabbit_auth_backend_internal:set_permissions(<<"guest">>, <<"{name}">>, <<".*">>, <<".*">>, <<".*">>, <<"test">>).
            """
        );
        return $"amqp://guest:guest@127.0.0.1:{port}/{name}";
    }

    public string Control(params string[] args) => Script("ctl", args);

    /// <summary>Under an alarm the broker takes connections, and answers none that publishes.</summary>
    public void SetDiskAlarm(bool isOn) => Control("set_disk_free_limit", isOn ? "900000GB" : "50MB");

    public void Restart()
    {
        Script("stop");
        Script("start");
    }

    public void Dispose()
    {
        Script("stop");
        Directory.Delete(folder, recursive: true);
    }

    private string Script(string command, params string[] args) =>
        Tool.Try(
                new ProcessStartInfo("bash", [Paths.InTests("Support/rabbit.sh"), command, folder, .. args])
                {
                    Environment = { ["AMQP_PORT"] = $"{port}", ["EXTRA_CONF"] = extraConfiguration },
                }
            )
            .Succeeded()
            .Output;
}
