using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;
using RainCast.Intake.Fields;
using RainCast.Intake.Grids;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class FutureRunTests : Scratch
{
    private const string RealId = "ifs-ens/20260716T0000Z";
    private const string EarlyId = "ifs-ens/20260717T0000Z";
    private static readonly DateTime NextYear = DateTime.UtcNow.Date.AddYears(1);
    private static readonly DateTime Early = Gribs.RunTime.AddDays(1);

    private ProductStore Published => new(Store);

    [Theory, InlineData(60, false), InlineData(61, true)]
    public void An_hour_is_allowed_for_a_slow_clock(int minutesAhead, bool refused) =>
        Assert.Equal(refused, FutureRun.Is(Gribs.RunTime.AddMinutes(minutesAhead), Gribs.RunTime));

    [Fact]
    public async Task The_commands_refuse_it_and_store_nothing()
    {
        var file = Write("mistyped.grib2", Gribs.Steady(1, NextYear));
        string[] forecast = ["forecast", file, "--stations", StationsAt((50, 8)), "--store", StorePath];
        (await Cli(forecast)).Refused("mistyped.grib2", NextYear.ToIso(), "in the future");
        (await Cli([.. forecast, "--run-time", NextYear.ToIso()])).Refused("mistyped.grib2", "in the future");
        (await Cli("announce", file, "--run-time", NextYear.ToIso(), "--store", StorePath)).Refused("--run-time", "in the future");
        var table = Write("table.csv", $"station_id,run_time,lead_hours,window_hours,observed_mm,tp_0\nS0,{NextYear.ToIso()},6,6,1,1\n");
        (await Cli("import", "table", table, "--stations", StationsAt((50, 8)), "--store", StorePath)).Refused("line 2", "in the future");
        Assert.Empty(await Store.ListAsync("", Cancel));
    }

    [Fact]
    public async Task The_worker_refuses_it_however_it_is_told()
    {
        var file = Write("mistyped.grib2", Gribs.Steady(1, NextYear));
        var named = PathOf($"{NextYear:yyyyMMdd}/00z/ifs/0p25/enfo/{NextYear:yyyyMMdd}000000-6h-enfo-ef.grib2");
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath, "--stations", StationsAt((50, 8)));
        await NoticeAsync(file);
        await NoticeAsync(named);
        await Inbox.PutAsync(Store, new { files = new[] { file }, runTime = NextYear }, Cancel);
        await Until(async () => (await Store.ListAsync("refused/inbox/", Cancel)).Count == 3, worker.Log);
        Assert.Equal(3, worker.Log().Split("in the future").Length - 1);
        Assert.Empty(await Store.ListAsync("work/", Cancel));

        await InStore("announce", file);
        await Until(async () => (await Store.ListAsync("work/", Cancel)).Any(key => key.EndsWith(".refused", StringComparison.Ordinal)));
        Assert.Empty(await Store.ListAsync("products/", Cancel));
        Assert.Empty(await Store.ListAsync("archive/", Cancel));
    }

    [Fact]
    public async Task Readers_pass_over_one_that_the_store_took()
    {
        await ForecastAsync(Gribs.Steady(1));
        await TakeEarlyAsync();
        Assert.Equal(RealId, Assert.Single(await Published.AllLatestAsync(Cancel)).RunId);
        Assert.Equal(RealId, (await Published.LatestAsync("ifs-ens", Cancel)).RunId);
        Assert.Equal(RealId, Assert.Single(await Published.NewestAsync(null, 1, Cancel)).Run.RunId);
        Assert.Contains(RealId, (await Cli("doctor", "--store", StorePath)).Output);
    }

    [Fact]
    public async Task Latest_gets_past_it_but_not_back_to_an_older_run()
    {
        await ForecastAsync(Gribs.Steady(1, Gribs.RunTime.AddDays(-1)));
        await ForecastAsync(Gribs.Steady(1));
        await TakeEarlyAsync();
        var older = Assert.Single(await Published.ManifestsAsync("ifs-ens/20260715T0000Z", Cancel));
        await Published.AdvanceLatestAsync(older.Run, Cancel);
        Assert.Equal(RealId, (await Store.ReadAsync<Latest>("latest/ifs-ens.json", Cancel)).RunId);
    }

    [Fact]
    public async Task The_worker_sets_it_aside_whole_and_it_cannot_be_reissued()
    {
        await TakeEarlyAsync();
        var taken = (await Store.ListAsync("products/", Cancel)).Concat(await Store.ListAsync("archive/", Cancel)).ToList();
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        await worker.LoggedAsync("was moved to refused/");

        Assert.Equal(taken.Select(key => $"refused/{key}").Order(), (await Store.ListAsync("refused/", Cancel)).Order());
        Assert.Empty(taken.Intersect(await Store.ListAsync("", Cancel)));
        Assert.Empty(await Published.AllLatestAsync(Cancel));
        Assert.True((await Published.ReadManifestAsync($"products/{EarlyId}/r1/manifest.json", Cancel)).IsFromTheFuture);
        (await Cli("replay", "--run", EarlyId, "--store", StorePath)).Refused("in the future");
    }

    [Fact]
    public async Task The_real_run_of_its_time_gets_a_new_revision_and_none_of_its_values()
    {
        await TakeEarlyAsync();
        await ForecastAsync(Gribs.Steady(2, Early, steps: [6]));
        Assert.Equal(2, Assert.Single(await Published.ManifestsAsync(EarlyId, Cancel)).Run.Revision);
        Assert.Equal(2, (await Published.LatestAsync("ifs-ens", Cancel)).Revision);
        Assert.Equal(2, Assert.Single((await ArchivedAsync()).Windows).Values[0], 1e-3);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(8)]
    public async Task Mending_that_is_cut_short_keeps_a_real_revision_that_came_after_it(int failingWrite)
    {
        await ForecastAsync(Gribs.Steady(9, Early, members: 30, steps: [6, 12, 18]));
        await ForecastAsync(Gribs.Steady(2, Early));
        await BackdateFirstRevisionAsync();
        var writes = 0;
        var failing = new WatchedStore(Store, _ =>
        {
            writes++;
            if (writes == failingWrite)
                throw new IOException("The store is down.");
        });
        await Assert.ThrowsAsync<IOException>(() => new FutureRunMender(failing, NullLogger.Instance).MendAllAsync(Cancel));
        await new FutureRunMender(Store, NullLogger.Instance).MendAllAsync(Cancel);

        Assert.Empty(await Store.ListAsync($"products/{EarlyId}/r1/", Cancel));
        Assert.Equal(2, (await Published.LatestAsync("ifs-ens", Cancel)).Revision);
        Assert.Equal([6, 12], (await ArchivedAsync()).Windows.Select(window => window.LeadHours));
    }

    [Fact]
    public async Task A_job_that_was_opened_for_one_is_dropped()
    {
        var now = DateTime.UtcNow;
        var request = new FieldRequest(["tp"], new WindowPlan(6), NextYear, Sources.Ifs);
        var id = RunJob.IdOfRun(Sources.Ifs, NextYear);
        var job = new RunJob(1, id, now, now.AddHours(1), [], Interpolation.Bilinear, request, [], Gathers: true);
        await new JobStore(Store).UpdateAsync(id, _ => job, Cancel);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        await Store.AwaitIdleAsync();
        Assert.Null(await new JobStore(Store).ReadAsync(id, Cancel));
    }

    private Task<Outcome> ForecastAsync(byte[] grib) => InStore("forecast", Write("run", grib), "--stations", StationsAt((50, 8)));

    private Task NoticeAsync(string location) =>
        Inbox.PutAsync(Store, JsonSerializer.SerializeToElement(new { type = "aviso", data = new { location } }), Cancel);

    private Task<EnsembleRun?> ArchivedAsync() => new RunArchive(Store).FindAsync(new ArchiveSeries("ifs-ens", 6), Early, Cancel);

    /// <summary>Leaves the store as if it had taken a run a day before its time, which has passed since.</summary>
    private async Task TakeEarlyAsync()
    {
        await ForecastAsync(Gribs.Steady(9, Early));
        await BackdateFirstRevisionAsync();
    }

    private Task BackdateFirstRevisionAsync() =>
        Store.UpdateAsync<Manifest>($"products/{EarlyId}/r1/manifest.json", taken => taken with { PublishedAt = Gribs.RunTime }, Cancel);
}
