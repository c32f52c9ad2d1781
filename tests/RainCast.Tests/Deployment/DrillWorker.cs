using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment;

/// <summary>A worker process that reaches the store through a proxy, and that is started again whenever it is killed.</summary>
internal sealed class DrillWorker : IDisposable
{
    private readonly string[] arguments;
    private readonly Lock gate = new();
    private ChildProcess process;
    private volatile string? fatalWrite;
    private DrillWorker[] peers = [];

    public DrillWorker(int storePort, string container, string broker, string stations)
    {
        Proxy = new FaultyProxy(storePort) { OnAnswered = DieIfArmed };
        arguments =
        [
            "worker",
            "--store",
            Proxy.Via(container),
            "--broker",
            broker,
            "--stations",
            stations,
            "--set",
            "Forecast:SweepEvery=00:00:01",
            "--set",
            "Alerts:SweepEvery=00:00:01",
        ];
        process = ChildProcess.RainCast(arguments);
    }

    public FaultyProxy Proxy { get; }

    public int Kills { get; private set; }

    public string Log() => string.Join('\n', process.Log().Split('\n').TakeLast(25));

    /// <summary>The first of the peers to write a blob of this name is killed before it hears that the write succeeded.</summary>
    public Task ArmAsync(string? blobName, DrillWorker[] all)
    {
        (peers, fatalWrite) = (all, blobName);
        return process.LoggedAsync("Bus started");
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
