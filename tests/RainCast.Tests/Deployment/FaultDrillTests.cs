using RainCast.Alerting.Incidents;
using RainCast.Contracts;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment;

/// <summary>Two real workers under seeded faults, against the same cycles in calm. DRILL_CYCLES=200 makes it the long drill.</summary>
public sealed class FaultDrillTests(Servers servers) : Scratch
{
    private enum Fault
    {
        Kill,
        KillAfterManifest,
        KillAfterAlertsAreQueued,
        LostReplies,
        StoreCutOff,
        BrokerRestart,
        None,
    }

    [Fact]
    public async Task Faults_lose_no_product_and_no_alert()
    {
        var (cycles, random) = (int.Parse(Environment.GetEnvironmentVariable("DRILL_CYCLES") ?? "8"), new Random(1));
        using var rabbit = new RabbitServer();
        var (broker, container, stations) = (rabbit.NewVirtualHost(), servers.NewContainer(), StationsAt((50, 8), (51, 9)));
        var store = new StoreOptions { Store = container }.Open();
        await SmallModel.Trained.PromoteInAsync(Store);
        foreach (var key in await Store.ListAsync("", Cancel))
            await store.WriteAsync(key, (await Store.ReadAsync(key, Cancel)).Content, Cancel);
        string alertQueue,
            publishedQueue;
        await using (var client = await AmqpClient.ConnectAsync(broker))
            (alertQueue, publishedQueue) = (
                await client.SubscribeAsync("raincast.alerts", "#", "topic"),
                await client.SubscribeAsync("RainCast.Contracts:ForecastPublished")
            );
        using DrillWorker first = new(servers.AzuritePort, container, broker, stations),
            second = new(servers.AzuritePort, container, broker, stations);
        DrillWorker[] workers = [first, second];

        List<Fault> faults = [];
        foreach (var cycle in Enumerable.Range(0, cycles))
        {
            var (runTime, files) = WriteCycle(cycle);
            await InStore(["forecast", .. files, "--stations", stations]);
            // Each kind once, and then at random, with the slow restart of the broker rarest.
            faults.Add(
                cycle < 6 ? (Fault)cycle
                : random.Next(40) is var draw && draw == 0 ? Fault.BrokerRestart
                : draw <= 20 ? (Fault)(draw % 5)
                : Fault.None
            );
            var (victim, delay, replyLoss) = (workers[random.Next(2)], random.Next(400), random.Next(4, 9));
            foreach (var worker in workers)
                await worker.ArmAsync(
                    faults[^1] switch
                    {
                        Fault.KillAfterManifest => "manifest.json",
                        Fault.KillAfterAlertsAreQueued => "state.json",
                        _ => null,
                    },
                    workers
                );
            foreach (var worker in workers)
                worker.Proxy.LosesReply = number => faults[^1] == Fault.LostReplies && number % replyLoss == 0;
            (await Cli(["announce", .. files, "--broker", broker])).Succeeded();
            await Task.Delay(faults[^1] == Fault.None ? 0 : delay, Cancel);
            if (faults[^1] == Fault.Kill)
                victim.Restart();
            if (faults[^1] == Fault.BrokerRestart)
                rabbit.Restart();
            if (faults[^1] == Fault.StoreCutOff)
            {
                foreach (var worker in workers)
                    worker.Proxy.IsCutOff = true;
                await Task.Delay(1000 + 8 * delay, Cancel);
                foreach (var worker in workers)
                    worker.Proxy.IsCutOff = false;
            }

            await Until(
                async () => await IsDoneAsync(store, EnsembleRun.IdOf("ifs-ens", runTime)),
                () => $"Cycle {cycle}, {faults[^1]}:\n{first.Log()}\n{second.Log()}",
                patienceSeconds: 180
            );
        }

        await using var reader = await AmqpClient.ConnectAsync(broker);
        var (alerts, published) = (
            (await reader.DrainAsync(alertQueue)).ConvertAll(m => m.As<ExtremeRainAlert>()),
            (await reader.DrainAsync(publishedQueue)).ConvertAll(m => m.As<ForecastPublished>())
        );
        var calmAlerts = await new AlertHistory(Store).RecentAsync(_ => true, 10_000, Cancel);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{cycles} cycles. Faults: {string.Join(", ", faults.CountBy(fault => fault).OrderBy(count => count.Key))}. Kills: {first.Kills + second.Kills}. "
                + $"{calmAlerts.Count} alerts in {alerts.Count} messages, and {published.Count} ForecastPublished messages."
        );
        Assert.Equal(faults.Count(fault => fault <= Fault.KillAfterAlertsAreQueued), first.Kills + second.Kills);
        Assert.Equal(await ProductsAsync(Store), await ProductsAsync(store));
        Assert.True(calmAlerts.Count >= cycles / 2);
        // A repeat that carried another id would be one too many.
        static IEnumerable<string> Distinct(IEnumerable<ExtremeRainAlert> all) =>
            all.DistinctBy(alert => alert.Id).Select(alert => $"{alert.Sequence} {alert.Status} {alert.Headline}").Order();
        Assert.Equal(Distinct(calmAlerts), Distinct(alerts));
        Assert.Equal(
            (cycles, cycles),
            (published.DistinctBy(message => message.Id).Count(), published.DistinctBy(message => message.Run.RunId).Count())
        );
        Assert.Empty(await reader.DrainAsync("raincast_error"));
    }

    private static async Task<bool> IsDoneAsync(IStore store, string runId) =>
        await new ProductStore(store).ManifestsAsync(runId, Cancel) is [var manifest, ..]
        && await new ProductStore(store).IsAnnouncedAsync(manifest.Run, Cancel)
        && await store.HasAlertedAsync(manifest.Run)
        && !(await store.ListAsync("work/", Cancel)).Any(key => key.EndsWith("job.json", StringComparison.Ordinal));

    /// <summary>Every product's key and checksum, after checking that the store holds just the files that the manifests list.</summary>
    private static async Task<List<string>> ProductsAsync(IStore store)
    {
        var (products, files) = (new ProductStore(store), new List<ProductFile>());
        foreach (var runId in await products.RunIdsAsync(Cancel))
        {
            var manifest = Assert.Single(await products.ManifestsAsync(runId, Cancel));
            foreach (var file in manifest.Files)
                await products.ReadFileAsync(manifest, file.Name, Cancel);
            files.AddRange(manifest.Files);
        }

        Assert.Equal(
            files.Select(file => file.Key).Order(StringComparer.Ordinal),
            (await store.ListAsync("products/", Cancel)).Where(key => key.Split('/').Length == 6)
        );
        return files.ConvertAll(file => $"{file.Key} {file.Sha256}");
    }

    // A storm every day, which grows in one run and is gone in the next.
    private (DateTime RunTime, string[] Files) WriteCycle(int cycle)
    {
        var (runTime, stormStep, mm) = (
            new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddHours(6 * cycle),
            24 - 6 * (cycle % 4),
            new[] { 30, 150, 0, 0 }[cycle % 4]
        );
        return (
            runTime,
            [
                .. new[] { 6, 18 }.Select(first =>
                    Write(
                        $"{cycle}-{first}",
                        Gribs.Run(runTime, 51, [first, first + 6], (member, step) => step >= stormStep ? mm * (0.8 + member / 100.0) : 0)
                    )
                ),
            ]
        );
    }
}
