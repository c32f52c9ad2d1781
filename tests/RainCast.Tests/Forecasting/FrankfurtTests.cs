using RainCast.Contracts;
using RainCast.Model;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>Real forecasts and observations all the way, through RabbitMQ and Azurite.</summary>
public sealed class FrankfurtTests(Servers servers) : Scratch
{
    [Fact]
    public async Task A_model_trained_on_Frankfurt_serves_real_files()
    {
        // Without the high-resolution run, so that the archive has the 51 members that a run file has.
        var rows = Rows(Paths.Shared("data/frankfurt/table.csv.gz"));
        var table = Write(
            "table.csv",
            string.Join(
                '\n',
                rows.Select(row => string.Join(',', row.Values.SkipLast(1))).Prepend(string.Join(',', rows[0].Keys.SkipLast(1)))
            )
        );
        await InStore("import", "table", table, "--stations", Paths.Shared("data/frankfurt/stations.csv"));
        await InStore("train", "--until", "2015-01-02", "--epochs", "4", "--promote");
        var (broker, container) = (servers.NewBroker(), servers.NewContainer());
        var blobs = new StoreOptions { Store = container }.Open();
        foreach (var key in (await Store.ListAsync("models/", Cancel)).Append("stations.json"))
            await blobs.WriteAsync(key, (await Store.ReadAsync(key, Cancel)).Content, Cancel);
        await using var client = await AmqpClient.ConnectAsync(broker);
        var alerts = await client.SubscribeAsync("RainCast.Contracts:ExtremeRainAlert");
        await using var worker = await RunningCommand.WorkerAsync("--broker", broker, "--store", container, "--window", "24");

        (await Cli("announce", Paths.Ecmwf("opendata/ifs-0p25-oper-tp-0-24h-20260716.grib2"), "--broker", broker)).Succeeded();
        var real = (await blobs.AwaitProductAsync("ifs-ens/20260716T1200Z", explain: worker.Log)).Run;
        Assert.Equal((1, 50, true, false), (real.Members, real.MissingMembers, real.Degraded, real.Calibrated));
        Assert.Contains(real.Notes, note => note.Contains("leads 24 h") && note.Contains("covers 30 to 126 h"));

        var day = await new RunArchive(Store)
            .ReadAsync(new ArchiveSeries("ifs-ens", 24), new DateTime(2015, 1, 10), null, Cancel)
            .Where(run => run.Windows[0].LeadHours == 30)
            .MaxByAsync(run => run.Windows[0].Values.Average(), cancellationToken: Cancel);
        var file = Write(
            "wet.grib2",
            Gribs.Run(day.RunTime, 51, [6, 30], (member, step) => step == 6 ? 1 : 1 + day.Windows[0].Values[member])
        );
        (await Cli("announce", file, "--broker", broker)).Succeeded();
        var product = await blobs.AwaitProductAsync(day.Id, explain: worker.Log);

        var registry = new ModelRegistry(Store, TimeProvider.System);
        var champion = await registry.LoadAsync(await registry.ChampionAsync(Cancel), Cancel);
        using var model = new Calibrator(champion.Card, champion.Weights, DeviceChoice.Cpu);
        var expected = model.Forecast(day)[0][0];
        Assert.Equal((true, false, champion.Version), (product.Run.Calibrated, product.Run.Partial, product.Run.ModelVersion));
        Assert.Equal(
            product.ThresholdsMm.Select(expected.Exceedance),
            Assert.Single(product.Stations[0].Windows).Forecast.Exceedance,
            (a, b) => Math.Abs(a - b) < 1e-5
        );

        var alert = (await client.TakeAsync(alerts, worker.Log)).As<ExtremeRainAlert>();
        Assert.Equal((day.Id, "10637"), (alert.Run.RunId, alert.Stations[0].StationId));
        Assert.Equal(expected.Exceedance(alert.ThresholdMm), alert.Stations[0].Probability, 1e-5);
    }
}
