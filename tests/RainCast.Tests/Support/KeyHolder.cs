using System.Net;

namespace RainCast.Tests.Support;

/// <summary>Anna, who calls a worker's API with her key.</summary>
internal sealed class KeyHolder(RunningCommand worker) : IDisposable
{
    private const string Key = "anna-0123456789abcdef";

    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false })
    {
        DefaultRequestHeaders = { { "X-Api-Key", Key } },
    };

    public static string[] Flags => ["--set", $"Api:Keys=anna:{Key}"];

    /// <param name="line">As in <c>GET /v1/runs</c>.</param>
    public async Task<string> SendAsync(string line, string? body = null, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var request = new HttpRequestMessage(new HttpMethod(line.Split(' ')[0]), worker.Url + line.Split(' ')[1]);
        request.Content = body is null ? null : new StringContent(body, null, "application/json");
        using var response = await http.SendAsync(request, TestContext.Current.CancellationToken);
        var text = await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken);
        Assert.True(response.StatusCode == expected, $"{line}: {response.StatusCode} {text}");
        return text;
    }

    public void Dispose() => http.Dispose();
}
