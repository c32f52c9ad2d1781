using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Web;

/// <summary>Counts a worker's requests to Azurite. TRAFFIC_SUBSCRIPTIONS=1000 gives the figures in docs/deployment.md.</summary>
public sealed class StoreTrafficTests(Servers servers, ITestOutputHelper output) : Towns
{
    private const string Key = "anna-0123456789abcdef";
    private const int Backlog = 30;
    private static readonly string? FullSize = Environment.GetEnvironmentVariable("TRAFFIC_SUBSCRIPTIONS");
    private static readonly int Count = int.Parse(FullSize ?? "120");

    private readonly ConcurrentQueue<string> requests = [];

    [Fact]
    public async Task A_new_worker_answers_each_request_with_few_of_its_own_and_idles_cheaply()
    {
        var container = await FilledContainerAsync();
        using var proxy = new FaultyProxy(servers.AzuritePort) { OnAnswered = requests.Enqueue };
        string[] places = ["--store", proxy.Via(container), "--broker", servers.NewBroker(), "--stations", Table];
        string[] api = ["--urls", "http://127.0.0.1:0", "--set", $"Api:Keys=anna:{Key}", "--set", "Api:MaxSubscriptionsPerKey=2000"];
        await using var worker = new RunningCommand(["worker", .. places, .. api]);
        await worker.LoggedAsync("is running");
        await Until(async () => (await worker.GetAsync("/health/ready")).Status == 200, worker.Log, 180);
        output.WriteLine($"Until ready: {requests.Count} requests");

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"{worker.Url}/v1/") };
        Assert.Single((await CountedAsync(http, "alerts")).EnumerateArray());
        http.DefaultRequestHeaders.Add("X-Api-Key", Key);
        Assert.Equal(Count, (await CountedAsync(http, "alerts?active=true")).GetArrayLength());
        Assert.Equal(Math.Min(1000, Count + Backlog), (await CountedAsync(http, "alerts?limit=1000")).GetArrayLength());
        Assert.Equal(1 + Backlog, (await CountedAsync(http, "alerts?subscription=s0")).GetArrayLength());
        Assert.Equal(Backlog, (await CountedAsync(http, "subscriptions/s0/deliveries")).GetArrayLength());
        Assert.Equal(Count, (await CountedAsync(http, "subscriptions")).GetArrayLength());
        Assert.Equal(14, (await CountedAsync(http, "runs?limit=200")).GetArrayLength());
        foreach (var path in new[] { "runs/latest", "stations/A/fallen", "stations/A/forecast", "probabilities?thresholdMm=5" })
            await CountedAsync(http, path);

        if (FullSize is not null)
            await CheckIdleAsync(proxy);
        await CountedAsync(http, "subscriptions", JsonContent.Create(new { id = "new", stations = "D".Split(), preset = "dwd" }));
    }

    // It takes real minutes, so only the full size does this.
    private async Task CheckIdleAsync(FaultyProxy proxy)
    {
        await Task.Delay(TimeSpan.FromSeconds(10), Cancel);
        requests.Clear();
        var bytesBefore = proxy.Bytes;
        await Task.Delay(TimeSpan.FromMinutes(1), Cancel);
        var bytes = proxy.Bytes - bytesBefore;
        output.WriteLine($"An idle minute: {requests.Count} requests, {bytes} bytes\n{string.Join('\n', requests.Order())}");
        Assert.InRange(requests.Count, 1, 29);
        Assert.InRange(bytes, 1, 1_000_000);
    }

    // The sweepers' requests cannot be told from the route's, so they count against it.
    private async Task<JsonElement> CountedAsync(HttpClient http, string path, HttpContent? body = null)
    {
        requests.Clear();
        using var response = await (body is null ? http.GetAsync(path, Cancel) : http.PostAsync(path, body, Cancel));
        var made = requests.ToList();
        output.WriteLine($"{path}: {made.Count} requests");
        Assert.True(made.Count < 20, $"{path} made {made.Count} requests:\n{string.Join('\n', made.Take(30))}");
        return JsonElement.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync(Cancel));
    }

    /// <summary>14 runs, an open incident for each subscription, and a long history and delivery log for the first.</summary>
    private async Task<string> FilledContainerAsync()
    {
        for (var at = -78; at < 0; at += 6)
            await InStore("forecast", Grib(at, [], last: 12), "--stations", Table);
        for (var number = 0; number < Count; number++)
        {
            var json = $$"""{"formatVersion":1,"id":"s{{number}}","owner":"anna","stations":["A"],"preset":"dwd"}""";
            await Store.WriteAsync($"subscriptions/s{number}.json", System.Text.Encoding.UTF8.GetBytes(json), Cancel);
        }

        await Cycle(0, [new Rain("A", 30, 70)]);
        await AddBacklogAsync((await Alerts("s0")).Single());

        var url = servers.NewContainer();
        var container = new StoreOptions { Store = url }.Open();
        // Nothing here reads the CAP files.
        var keys = (await Store.ListAsync("", Cancel)).Where(key => !key.StartsWith("alerts/cap/", StringComparison.Ordinal));
        await Parallel.ForEachAsync(keys, Cancel, async (key, token) =>
            await container.WriteAsync(key, (await Store.ReadAsync(key, token)).Content, token)
        );
        return url;
    }

    private async Task AddBacklogAsync(ExtremeRainAlert model)
    {
        var log = new DeliveryLog(Store, TimeProvider.System);
        for (var days = 1; days <= Backlog; days++)
        {
            var alert = model with { Id = Guid.NewGuid(), IssuedAt = model.IssuedAt.AddDays(-days) };
            var id = new DeliveryId(new Lane("s0", ChannelNames.Webhook), AlertHistory.NameOf(alert));
            await new AlertHistory(Store).AddAsync(alert, Cancel);
            await log.QueueAsync(id, Cancel);
            await log.UpdateAsync(id, delivery => delivery with { State = DeliveryState.Delivered }, Cancel);
        }
    }
}
