using System.Text.Json;
using RainCast.Forecasting.Inputs;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>The mirror has no 2t.</summary>
public sealed class MissingPredictorTests : Scratch
{
    [Fact]
    public async Task Backfill_names_it_and_does_not_download_the_run_again()
    {
        await using var mirror = await OpenDataServer.StartAsync();
        mirror.AddIfs(Gribs.RunTime, 6);
        string[] period = ["--from", "2026-07-16", "--until", "2026-07-17", "--hours", "0"];
        string[] backfill = ["backfill", "--mirrors", mirror.Root, .. period, .. Flags()];
        Assert.Contains("the predictor 2t is missing at step 6 h", (await InStore(backfill)).Errors);

        mirror.Requests.Clear();
        Assert.Contains("already archived. The predictor 2t is missing at leads 6 h", (await InStore(backfill)).Errors);
        Assert.Empty(mirror.Requests);
    }

    [Fact]
    public async Task The_worker_says_so_at_once_publishes_without_waiting_and_downloads_each_file_once()
    {
        await using var mirror = await OpenDataServer.StartAsync();
        var urls = mirror.AddIfs(Gribs.RunTime, 6);
        string[] flags = ["--store", StorePath, "--set", $"Forecast:AllowedUrls={mirror.Root}", .. Flags()];
        await using var worker = await RunningCommand.WorkerAsync(flags);
        await NoticeAsync(urls[0]);
        await Until(() => Task.FromResult(worker.Log().Contains("the predictor 2t is missing at step 6 h")), worker.Log);
        await Until(async () => (await Store.ListAsync("work/", Cancel)).Any(key => key.EndsWith(".part", StringComparison.Ordinal)));

        await NoticeAsync(urls[0]);
        await NoticeAsync(urls[1]);
        var run = (await Store.AwaitProductAsync("ifs-ens/20260716T0000Z", explain: worker.Log)).Run;
        Assert.Contains("The predictor 2t is missing at leads 6 h.", run.Notes);
        Assert.Equal(51, mirror.Requests.Count(request => request.Path.EndsWith(".grib2", StringComparison.Ordinal)));
    }

    private Task NoticeAsync(string location) =>
        Inbox.PutAsync(Store, JsonSerializer.SerializeToElement(new { type = "aviso", data = new { location } }), Cancel);

    private string[] Flags() => ["--stations", StationsAt((50, 8)), "--max-lead", "6", "--variables", "tp,2t"];
}
