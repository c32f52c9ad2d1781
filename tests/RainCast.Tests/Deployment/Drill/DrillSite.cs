using Microsoft.AspNetCore.Http;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment.Drill;

/// <summary>
/// Two worker processes with a broker, a store and a server of forecast files. The subscriber <c>town</c> is always healthy, and
/// <c>away</c> is the one whose queue, feed or endpoint goes wrong.
/// </summary>
internal sealed class DrillSite : IAsyncDisposable
{
    public const string Town = "town";
    public const string Away = "away";

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    private readonly string rules = File.ReadAllText(Paths.InRepository("helm/raincast/files/alerts.yaml"));
    private LoopbackServer? files;
    private AmqpClient? client;

    private DrillSite(string container)
    {
        Container = container;
        Store = new StoreOptions { Store = container }.Open();
        Broker = Rabbit.NewVirtualHost();
    }

    public RabbitServer Rabbit { get; } = new();

    public string Broker { get; }

    public string Container { get; }

    public IStore Store { get; }

    public DrillWorker[] Workers { get; private set; } = [];

    public Dictionary<string, WebhookReceiver> Receivers { get; } = [];

    /// <summary>By subscription, and under "" the queue of ForecastPublished.</summary>
    public Dictionary<string, string> Queues { get; } = [];

    public AmqpClient Client => client;

    public string FilesUrl => files.Url;

    /// <summary>What the server of forecast files answers, if not the file.</summary>
    public int? FileStatus { get; set; }

    public int FileRefusals { get; set; }

    public static async Task<DrillSite> StartAsync(Servers servers, string folder, string stations, Func<DrillSite, Task> prepare)
    {
        var site = new DrillSite(servers.NewContainer());
        site.files = await LoopbackServer.StartAsync(context => site.ServeAsync(context, folder));
        await site.ReconnectAsync();
        site.Queues[""] = await site.Client.SubscribeAsync("RainCast.Contracts:ForecastPublished");
        foreach (var id in new[] { Town, Away })
        {
            site.Receivers[id] = await WebhookReceiver.StartAsync();
            site.Queues[id] = await site.Client.SubscribeAsync("raincast.alerts", $"{id}.#", "topic");
        }

        await prepare(site);
        site.Workers = [new(servers.AzuritePort, site, stations), new(servers.AzuritePort, site, stations)];
        return site;
    }

    public async Task ReconnectAsync() => client = await AmqpClient.ConnectAsync(Broker);

    public string Log() => string.Join("\n--\n", Workers.Select(worker => worker.Log()));

    public async Task<bool> HasCapFileAsync(ExtremeRainAlert alert) =>
        await Store.ReadAsync($"alerts/cap/{alert.SubscriptionId}/feed.atom", default) is { } feed
        && System.Text.Encoding.UTF8.GetString(feed.Content).Contains($"{alert.Id}.xml")
        && await Store.VersionAsync($"alerts/cap/{alert.SubscriptionId}/{alert.Id}.xml", default) is not null;

    /// <summary>Waits until a worker shows the fault in a metric, and checks that an alert rule reads that metric.</summary>
    public Task ShowsAsync(Symptom symptom)
    {
        Assert.Matches($@"expr: .*{symptom.Series.Split('{')[0]}\b", rules);
        return Scratch.Until(() => AnyShowsAsync([symptom]), () => $"{symptom.Series}\n{Log()}", patienceSeconds: 120);
    }

    /// <summary>So that what is left of one fault cannot pass for a sign of the next.</summary>
    public Task ShowsNothingAsync() => Scratch.Until(async () => !await AnyShowsAsync(Symptom.All), Log, patienceSeconds: 120);

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in Workers)
            worker.Dispose();
        foreach (var receiver in Receivers.Values)
            await receiver.DisposeAsync();
        await files.DisposeAsync();
        Rabbit.Dispose();
    }

    private async Task<bool> AnyShowsAsync(IEnumerable<Symptom> symptoms)
    {
        var pages = await Task.WhenAll(Workers.Select(worker => Http.GetStringAsync($"{worker.Url}/metrics")));
        return pages.Any(page => symptoms.Any(symptom => symptom.IsIn(page)));
    }

    private Task ServeAsync(HttpContext context, string folder)
    {
        if (FileStatus is not { } status)
            return Results
                .File(Path.Combine(folder, Path.GetFileName(context.Request.Path)), enableRangeProcessing: true)
                .ExecuteAsync(context);
        FileRefusals++;
        context.Response.StatusCode = status;
        return Task.CompletedTask;
    }
}
