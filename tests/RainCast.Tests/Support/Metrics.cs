namespace RainCast.Tests.Support;

/// <summary>Reads a worker's monitoring routes.</summary>
internal static class Metrics
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    /// <param name="series">After <c>raincast_</c>, with any labels. NaN if there is none such.</param>
    public static async Task<double> SeriesAsync(this RunningCommand worker, string series) =>
        await worker.MetricAsync($"raincast_{series}") ?? double.NaN;

    public static Task MetricBecomesAsync(this RunningCommand worker, string series, Func<double, bool> holds) =>
        Scratch.Until(async () => holds(await worker.SeriesAsync(series)), () => $"{series}\n{string.Concat(worker.Log().TakeLast(2000))}");

    public static async Task<(int Status, string Body)> GetAsync(this RunningCommand worker, string path)
    {
        using var response = await Http.GetAsync(worker.Url + path);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
