using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Core.Products;
using RainCast.Storage;

namespace RainCast.Tests.Support;

internal static class Products
{
    /// <summary>Waits until a revision is published and its messages are sent.</summary>
    public static async Task<ForecastProduct> AwaitProductAsync(
        this IStore store,
        string runId,
        int revision = 1,
        Func<string>? explain = null
    )
    {
        var products = new ProductStore(store);
        var manifest = await Scratch.Eventually(
            async () =>
                (await products.ManifestsAsync(runId, default)).Find(m => m.Run.Revision == revision) is { } found
                && await products.IsAnnouncedAsync(found.Run, default)
                    ? found
                    : null,
            explain
        );
        return Documents.Parse<ForecastProduct>("product", await products.ReadFileAsync(manifest, "forecast.json", default));
    }

    public static Task AwaitIdleAsync(this IStore store) =>
        Scratch.Until(async () => (await store.ListAsync("inbox/", default)).Count + (await store.ListAsync("work/", default)).Count == 0);

    public static AlertStateStore AlertStates(this IStore store) => new(store, new AlertHistory(store), TimeProvider.System);

    /// <summary>Whether the run is taken into account, and its alerts have gone out on every channel.</summary>
    public static async Task<bool> HasAlertedAsync(this IStore store, RunSummary run) =>
        await store.AlertStates().IsDoneWithAsync(run, default) && (await store.ListAsync("deliveries/pending/", default)).Count == 0;

    public static ForecastProduct Read(string folder) =>
        Documents.Parse<ForecastProduct>("product", File.ReadAllBytes(Path.Combine(folder, "forecast.json")));
}
