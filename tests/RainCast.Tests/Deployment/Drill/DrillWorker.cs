using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment.Drill;

/// <summary>A worker process that reaches the store through a proxy, and that is started again whenever it is killed.</summary>
internal sealed class DrillWorker : IDisposable
{
    private readonly string[] arguments;
    private readonly Lock gate = new();
    private ChildProcess process;
    private ChildProcess? upProcess;
    private volatile string? fatalWrite;
    private DrillWorker[] peers = [];

    public DrillWorker(int storePort, DrillSite site, string stations)
    {
        Proxy = new FaultyProxy(storePort) { OnAnswered = DieIfArmed };
        string[] settings =
        [
            "Forecast:SweepEvery=00:00:00.5",
            $"Forecast:AllowedUrls={site.FilesUrl}/",
            "OpenData:FirstRetryDelay=00:00:00.1",
            "Alerts:DefaultRules=",
            "Alerts:SweepEvery=00:00:01",
            "Alerts:FirstRetryDelay=00:00:00.5",
            "Alerts:WebhookTimeout=00:00:03",
            "Alerts:AllowedWebhookNetworks=127.0.0.1",
        ];
        arguments =
        [
            .. new[] { "worker", "--store", Proxy.Via(site.Container), "--broker", site.Broker, "--stations", stations, "--urls", Url },
            .. settings.SelectMany(setting => new[] { "--set", setting }),
        ];
        process = ChildProcess.RainCast(arguments);
    }

    public FaultyProxy Proxy { get; }

    public string Url { get; } = $"http://127.0.0.1:{Tool.FreePort()}";

    public int Kills { get; private set; }

    public string Log() => string.Join('\n', process.Log().Split('\n').TakeLast(25));

    /// <summary>The first of the peers to write a blob of this name is killed before it hears that the write succeeded.</summary>
    public void Arm(string blobName, DrillWorker[] all)
    {
        peers = all;
        fatalWrite = blobName;
    }

    public async Task IsUpAsync()
    {
        var started = process;
        if (started != upProcess)
            await started.LoggedAsync("Bus started");
        upProcess = started;
    }

    public void Restart()
    {
        lock (gate)
        {
            process.Dispose();
            Kills++;
            process = ChildProcess.RainCast(arguments);
        }
    }

    public void Dispose()
    {
        fatalWrite = null;
        lock (gate)
            process.Dispose();
        Proxy.Dispose();
    }

    private void DieIfArmed(string request)
    {
        if (fatalWrite is not { } name || !request.StartsWith("PUT ", StringComparison.Ordinal) || !request.Contains(name))
            return;
        lock (peers)
        {
            if (fatalWrite is null)
                return;
            foreach (var peer in peers)
                peer.fatalWrite = null;
        }

        Restart();
    }
}
