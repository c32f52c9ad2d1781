using System.Net;
using System.Text.Json;
using RainCast.Tests.Alerting;
using RainCast.Tests.Support;

namespace RainCast.Tests.Web;

public sealed class ApiTests : Scratch
{
    private const string Anna = "anna-0123456789abcdef";
    private const string Bert = "bert-0123456789abcdef";
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });
    private string url = "";

    [Fact]
    public async Task Runs_forecasts_and_any_threshold_agree_with_the_product()
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        await using var worker = await StartAsync();
        Assert.Contains("No run", (await SendAsync("GET /v1/runs/latest", HttpStatusCode.NotFound)).GetProperty("detail").GetString());
        foreach (var day in new[] { -1, 0 })
            await InStore(
                "announce",
                Write($"run{day}", Gribs.Run(Gribs.RunTime.AddDays(day), 51, [6, 12], (member, step) => step * member / 20.0))
            );
        await Store.AwaitProductAsync("ifs-ens/20260715T0000Z");
        var product = await Store.AwaitProductAsync("ifs-ens/20260716T0000Z");

        Assert.Equal(
            ["ifs-ens/20260716T0000Z", "ifs-ens/20260715T0000Z"],
            (await SendAsync("GET /v1/runs")).EnumerateArray().Select(run => run.GetProperty("run").GetProperty("runId").GetString())
        );
        Assert.True((await SendAsync("GET /v1/runs/ifs-ens/20260715T0000Z")).GetProperty("stale").GetBoolean());
        var station = (await SendAsync("GET /v1/stations/a%2Fb/forecast")).GetProperty("station");
        Assert.True(
            JsonElement.DeepEquals(JsonSerializer.SerializeToElement(product.Stations[1], RainCast.Storage.Documents.Compact), station)
        );

        async Task<double> Chance(string query) =>
            (await SendAsync($"GET /v1/probabilities?station=1&{query}"))
                .GetProperty("stations")[0]
                .GetProperty("probabilities")[0]
                .GetDouble();
        Assert.Equal(product.Stations[0].Windows[0].Distribution.ToDistribution().Exceedance(7.3), await Chance("thresholdMm=7.3"), 1e-6);
        Assert.Equal(product.Stations[0].Totals[0].Exceedance[0][2], await Chance("thresholdMm=10&windowHours=12"), 1e-4);
        foreach (var query in new[] { "", "thresholdMm=NaN", "thresholdMm=-1", "thresholdMm=1&windowHours=7" })
            await SendAsync($"GET /v1/probabilities?{query}", HttpStatusCode.BadRequest);
        foreach (var path in new[] { "stations/9/forecast", "stations?run=../models", "nothing" })
            await SendAsync($"GET /v1/{path}", HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_subscriber_needs_a_key_sees_only_its_own_and_never_a_stored_secret()
    {
        await using var worker = await StartAsync();
        const string Body = """{"id": "town", "owner": "bert", "preset": "dwd"}""";
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Unauthorized, body: Body);
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Unauthorized, "wrong", Body);
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Created, Anna, Body);
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Conflict, Bert, Body);
        await InStore("announce", Write("run", StormStoryTests.StormRun(0, 30, 22)));
        await Until(
            async () =>
                (await SendAsync("GET /v1/alerts", key: Anna)).GetArrayLength() == 1
                && File.Exists(Path.Combine(StorePath, "alerts/cap/town/feed.atom")),
            worker.Log
        );

        var requests = new[]
        {
            "GET /v1/subscriptions/town",
            "DELETE /v1/subscriptions/town",
            "POST /v1/subscriptions/town/test",
            "GET /v1/subscriptions/town/deliveries",
            "GET /v1/cap/town/feed.atom",
            "GET /v1/alerts?subscription=town",
            "GET /v1/alerts?active=true&subscription=town",
        };
        foreach (var request in requests)
            await SendAsync(request, HttpStatusCode.NotFound, Bert);
        await SendAsync("PUT /v1/subscriptions/town", HttpStatusCode.NotFound, Bert, Body);
        foreach (var path in new[] { "subscriptions", "alerts", "alerts?active=true" })
            Assert.Equal(0, (await SendAsync($"GET /v1/{path}", key: Bert)).GetArrayLength());
        Assert.Equal(
            "default",
            Assert.Single((await SendAsync("GET /v1/alerts?active=true")).EnumerateArray()).GetProperty("subscriptionId").GetString()
        );

        // The storm has gone and no alert follows, so this webhook is never called.
        await InStore("forecast", Write("dry", StormStoryTests.StormRun(6, 0, 0)), "--stations", PathOf("s.csv"));
        var saved = await SendAsync(
            "PUT /v1/subscriptions/town",
            key: Anna,
            body: """{"preset": "dwd", "webhook": {"url": "https://example.invalid/hush"}}"""
        );
        var (secret, shown) = (saved.GetProperty("newSecret").GetString(), await SendAsync("GET /v1/subscriptions/town", key: Anna));
        var again = await SendAsync("PUT /v1/subscriptions/town", key: Anna, body: shown.ToString());
        Assert.DoesNotMatch("whsec_|hush", $"{shown}{again}{await SendAsync("GET /v1/subscriptions", key: Anna)}{worker.Log()}");
        var stored = JsonElement.Parse(File.ReadAllText(Path.Combine(StorePath, "subscriptions/town.json"))).GetProperty("webhook");
        Assert.Equal(
            ("https://example.invalid/hush", secret),
            (stored.GetProperty("url").GetString(), stored.GetProperty("secret").GetString())
        );

        await SendAsync(
            "PUT /v1/subscriptions/town",
            HttpStatusCode.BadRequest,
            Anna,
            $$$"""{"preset": "dwd", "webhook": {"url": "{{{url}}}"}}"""
        );
        await SendAsync("DELETE /v1/subscriptions/town", HttpStatusCode.NoContent, Anna);
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Conflict, Bert, Body);
    }

    [Fact]
    public async Task A_mistake_does_not_read_as_no_warning()
    {
        await using var worker = await StartAsync();
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.Created, Anna, """{"id": "town", "preset": "dwd"}""");
        foreach (var query in new[] { "active=true&", "" })
        {
            await SendAsync($"GET /v1/alerts?{query}subscription=town", key: Anna);
            await SendAsync($"GET /v1/alerts?{query}subscription=twon", HttpStatusCode.NotFound, Anna);
            await SendAsync($"GET /v1/alerts?{query}subscription=town", HttpStatusCode.NotFound);
        }

        await Store.WriteAsync("subscriptions/town.json", "{"u8.ToArray(), Cancel);
        await SendAsync("GET /v1/alerts?active=true&subscription=town", HttpStatusCode.ServiceUnavailable, Anna);
        using var list = await Http.GetAsync($"{url}/v1/alerts?active=true", Cancel);
        Assert.Equal(["1"], list.Headers.GetValues("X-Unreadable-Subscriptions"));
    }

    [Theory, InlineData("127.0.0.1", 200), InlineData("10.0.0.0/8", 429), InlineData("", 429)]
    public async Task Only_a_trusted_proxy_tells_its_clients_apart(string trusted, int secondClient)
    {
        await using var worker = await StartAsync("--set", "Api:RequestsPerMinute=1", "--set", $"Api:TrustedProxies={trusted}");
        async Task<int> AskFor(string clients)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"{url}/v1/runs") { Headers = { { "X-Forwarded-For", clients } } };
            using var response = await Http.SendAsync(request, Cancel);
            return (int)response.StatusCode;
        }

        Assert.Equal(200, await AskFor("192.0.2.1"));
        Assert.Equal(429, await AskFor("192.0.2.9, 192.0.2.1"));
        Assert.Equal(secondClient, await AskFor("192.0.2.2"));
    }

    [Fact]
    public async Task Size_and_rate_are_limited()
    {
        await using var worker = await StartAsync("--set", "Api:RequestsPerMinute=3", "--set", "Api:MaxBodyKB=1");
        await SendAsync("POST /v1/subscriptions", HttpStatusCode.RequestEntityTooLarge, Anna, new string(' ', 2000));
        for (var i = 0; i < 3; i++)
            await SendAsync("GET /v1/runs");
        await SendAsync("GET /v1/runs", HttpStatusCode.TooManyRequests);
        await SendAsync("GET /v1/runs", key: Anna);
    }

    [Fact]
    public async Task The_published_OpenAPI_document_is_the_one_that_is_served()
    {
        await using var worker = await StartAsync();
        Assert.StartsWith("http://127.0.0.1:", url);
        Snapshot.Matches("docs/openapi.json", await Http.GetStringAsync($"{url}/v1/openapi.json", Cancel) + "\n");
    }

    private async Task<RunningCommand> StartAsync(params string[] flags)
    {
        var worker = await RunningCommand.WorkerAsync([
            "--store",
            StorePath,
            "--stations",
            Write("s.csv", "id,lat,lon\n1,50,8\na/b,51,9\n"),
            "--set",
            $"Api:Keys=anna:{Anna},bert:{Bert}",
            .. flags,
        ]);
        url = worker.Url;
        return worker;
    }

    private async Task<JsonElement> SendAsync(
        string line,
        HttpStatusCode expected = HttpStatusCode.OK,
        string? key = null,
        string? body = null
    )
    {
        using var request = new HttpRequestMessage(new HttpMethod(line.Split(' ')[0]), url + line.Split(' ')[1])
        {
            Content = body is null ? null : new StringContent(body, null, "application/json"),
        };
        if (key is not null)
            request.Headers.Add("X-Api-Key", key);
        using var response = await Http.SendAsync(request, Cancel);
        var text = await response.Content.ReadAsStringAsync(Cancel);
        Assert.True(response.StatusCode == expected, $"{line}: {response.StatusCode} {text}");
        if (!response.IsSuccessStatusCode)
            Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        return text == "" ? default : JsonElement.Parse(text);
    }
}
