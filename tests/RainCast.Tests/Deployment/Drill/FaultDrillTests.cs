using System.Text.Json;
using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment.Drill;

/// <summary>Two real workers under seeded faults, against the same cycles in calm. DRILL_CYCLES=1000 makes it the long drill.</summary>
public sealed class FaultDrillTests(Servers servers) : Scratch
{
    /// <summary>After each kind has come once, this share of the cycles has a fault.</summary>
    private const double ShareWithFault = 0.1;

    private static readonly Fault[] Kinds = Enum.GetValues<Fault>();
    private static readonly string[] Rules = ["--rule", "mm=20,p=0.2", "--rule", "mm=60,p=0.2,level=red"];

    private readonly Random random = new(1);
    private readonly HashSet<Guid> alertIds = [];

    [Fact]
    public async Task Faults_lose_no_product_and_no_alert_and_each_that_lasts_moves_a_metric()
    {
        var longCycles = Environment.GetEnvironmentVariable("DRILL_CYCLES");
        var count = longCycles is null ? Kinds.Length : int.Parse(longCycles);
        var stations = StationsAt((50, 8), (51, 9));
        await using var site = await DrillSite.StartAsync(servers, Folder, stations, PrepareAsync);

        // Runs must be live to reach a webhook, so they are a minute apart.
        var firstRun = Gribs.LastCycle.AddMinutes(-count);
        List<(Fault Fault, DrillCycle Cycle)> done = [];
        for (var number = 0; number < count; number++)
        {
            var runTime = firstRun.AddMinutes(number);
            var cycle = await RunInCalmAsync(site, number, runTime, stations);
            var fault = number < Kinds.Length ? Kinds[number] : DrawFault();
            foreach (var worker in site.Workers)
                await worker.IsUpAsync();
            if (fault != Fault.None)
                await site.ShowsNothingAsync();
            var started = DateTime.UtcNow;
            await new DrillFaults(site, cycle, random).RunAsync(fault);
            await cycle.EndsAsync();
            done.Add((fault, cycle));
            if (fault != Fault.None)
                Say(
                    $"Cycle {number}, {fault}: {(DateTime.UtcNow - started).TotalSeconds:F0} s, town waited {cycle.LongestWait.TotalSeconds:F0} s"
                );
            if (number % 12 == 11 || number == count - 1)
                await CompareAndPruneAsync(site.Store);
        }

        var published = (await site.Client.DrainAsync(site.Queues[""])).ConvertAll(message => message.As<ForecastPublished>());
        var messages = done.SelectMany(one => one.Cycle.Messages).Select(message => message.As<ExtremeRainAlert>()).ToList();
        var longestWait = done.Max(one => one.Cycle.LongestWait);
        Say($"{count} cycles. Faults: {string.Join(", ", done.CountBy(one => one.Fault).OrderBy(kind => kind.Key))}.");
        Say(
            $"{alertIds.Count} alerts in {messages.Count} messages, {messages.Count(alert => alert.SubscriptionId == DrillSite.Town)} of them to town."
        );
        Say($"{published.Count} ForecastPublished messages. The healthy subscriber waited {longestWait.TotalSeconds:F0} s at most.");

        var kills = done.Count(one => one.Fault is Fault.Kill or Fault.KillAfterManifest or Fault.KillAfterAlertsAreQueued);
        Assert.Equal(kills, site.Workers.Sum(worker => worker.Kills));
        Assert.Equal(2 * count, alertIds.Count);
        Assert.Equal(alertIds.Order(), messages.Select(alert => alert.Id).Distinct().Order());
        Assert.Equal((count, count), (published.DistinctBy(one => one.Id).Count(), published.DistinctBy(one => one.Run.RunId).Count()));
        Assert.Empty(await site.Client.DrainAsync("raincast_error"));
        // Beside the other tests, a wait would measure the machine.
        if (longCycles is not null)
            Assert.InRange(longestWait, TimeSpan.Zero, TimeSpan.FromMinutes(1));
    }

    private static void Say(string line) => TestContext.Current.TestOutputHelper.WriteLine(line);

    /// <summary>Every product's key and checksum, after checking that the store holds just the files that the manifests list.</summary>
    private static async Task<List<string>> ProductsAsync(IStore store)
    {
        var products = new ProductStore(store);
        List<ProductFile> files = [];
        foreach (var runId in await products.RunIdsAsync(Cancel))
        {
            var manifest = Assert.Single(await products.ManifestsAsync(runId, Cancel));
            foreach (var file in manifest.Files)
                await products.ReadFileAsync(manifest, file.Name, Cancel);
            files.AddRange(manifest.Files);
        }

        var stored = (await store.ListAsync("products/", Cancel)).Where(key => key.Split('/').Length == 6);
        Assert.Equal(files.Select(file => file.Key).Order(StringComparer.Ordinal), stored);
        return files.ConvertAll(file => $"{file.Key} {file.Sha256}");
    }

    // Azurite slows with every blob that it holds. What is pruned has been checked, and no incident is open at this point.
    private static async Task PruneAsync(IStore store)
    {
        var products = new ProductStore(store);
        foreach (var runId in (await products.RunIdsAsync(Cancel)).Skip(1))
            await products.DeleteAsync(runId, Cancel);
        foreach (var prefix in new[] { "archive/", "alerts/history/", "alerts/cap/", "deliveries/log/" })
        {
            foreach (var key in (await store.ListAsync(prefix, Cancel)).Where(key => !key.EndsWith(".atom", StringComparison.Ordinal)))
                await store.DeleteAsync(key, Cancel);
        }
    }

    private async Task CompareAndPruneAsync(IStore drilled)
    {
        Assert.Equal(await ProductsAsync(Store), await ProductsAsync(drilled));
        var keys = await drilled.ListAsync("alerts/history/", Cancel);
        alertIds.UnionWith(keys.Select(key => Guid.Parse(key[^41..^5])));
        await PruneAsync(Store);
        await PruneAsync(drilled);
    }

    private Fault DrawFault() => random.NextDouble() < ShareWithFault ? Kinds[random.Next(1, Kinds.Length)] : Fault.None;

    private async Task PrepareAsync(DrillSite site)
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        foreach (var key in await Store.ListAsync("", Cancel))
            await site.Store.WriteAsync(key, (await Store.ReadAsync(key, Cancel)).Content, Cancel);
        foreach (var (id, receiver) in site.Receivers)
        {
            var webhook = JsonSerializer.Serialize(new { webhook = new { url = receiver.Url, secret = WebhookReceiver.Secret } });
            await InStore(["subscriptions", "add", id, .. Rules]);
            (await Cli(["subscriptions", "add", id, "--file", Write("s.json", webhook), .. Rules, "--store", site.Container])).Succeeded();
        }
    }

    // A storm that is forecast, grows in the next run and is gone in the third. So every run makes an alert.
    private async Task<DrillCycle> RunInCalmAsync(DrillSite site, int number, DateTime runTime, string stations)
    {
        var mm = new[] { 30, 150, 0 }[number % 3];
        // The dry runs must see a day past the storm to clear it, and each run starts a minute after the one before.
        int[][] stepsByFile = [[6, 12, 18], [24, 30, 36, 42, 48, 54, 60]];
        var files = stepsByFile
            .Select(
                (steps, part) =>
                    Write($"part-{part}", Gribs.Run(runTime, 51, steps, (member, step) => step < 36 ? 0 : mm * (0.8 + member / 100.0)))
            )
            .ToList();
        await InStore(["forecast", .. files, "--stations", stations, "--set", "Alerts:DefaultRules="]);
        var alerts = await new AlertHistory(Store).RecentAsync(_ => true, 2, Cancel);
        return new DrillCycle(site, EnsembleRun.IdOf(Sources.Ifs, runTime), [.. files.Select(Path.GetFileName)], alerts);
    }
}
