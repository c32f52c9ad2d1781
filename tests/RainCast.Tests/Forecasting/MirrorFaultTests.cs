using Microsoft.AspNetCore.Http;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Jobs;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>One mirror's fault stays its own.</summary>
public sealed class MirrorFaultTests : Towns, IAsyncLifetime
{
    private OpenDataServer good;
    private OpenDataServer bad;

    private DateTime Run => Hour(-12);

    private string JobId => RunJob.IdOfRun(Sources.Ifs, Run);

    public async ValueTask InitializeAsync()
    {
        good = await OpenDataServer.StartAsync();
        bad = await OpenDataServer.StartAsync();
        good.AddIfs(Run, 6);
        good.AddIfs(Run, 12);
    }

    public async ValueTask DisposeAsync()
    {
        await good.DisposeAsync();
        await bad.DisposeAsync();
        Dispose();
    }

    [Fact]
    public async Task A_healthy_mirror_gives_a_whole_run()
    {
        await using var worker = await PollerAsync(good.Root);
        await AssertWholeAsync(worker);
    }

    [Fact]
    public async Task One_401_does_not_cost_a_step()
    {
        var requests = 0;
        good.Fault = context => Refuse(context, 401, IsLastStep(context) && Interlocked.Increment(ref requests) == 1);
        await using var worker = await PollerAsync(good.Root);
        await AssertWholeAsync(worker);
    }

    [Fact]
    public async Task The_poller_takes_the_finer_grid()
    {
        foreach (var step in new[] { 6, 12 })
        {
            bad.Add(Run, step, "ifs/0p1/enfo", "ef-sfc", Enumerable.Range(1, 50));
            bad.Add(Run, step, "ifs/0p1/oper", "fc-sfc", [0]);
        }

        await using var worker = await PollerAsync(bad.Root, "--set", "OpenData:Resolution=0p1");
        await AssertWholeAsync(worker);
    }

    [Fact]
    public async Task A_step_that_fails_is_asked_for_again_after_a_restart_and_shows_in_the_metrics_meanwhile()
    {
        good.Fault = context => Refuse(context, 403, IsLastStep(context));
        await using (var first = await PollerAsync(good.Root))
        {
            await Until(async () => (await new JobStore(Store).ProgressAsync(JobId, Cancel)).Waiting.Count > 0, first.Log);
            await Until(async () => await first.MetricAsync("raincast_oldest_unfinished_run_age_seconds") > 0, first.Log);
        }

        good.Fault = _ => Task.FromResult(false);
        await using var second = await PollerAsync(good.Root);
        await AssertWholeAsync(second);
        await Until(async () => await second.MetricAsync("raincast_oldest_unfinished_run_age_seconds") == 0, second.Log);
    }

    [Fact]
    public async Task A_step_with_half_of_its_members_is_read_again()
    {
        good.Add(Run, 12, "ifs/0p25/enfo", "ef", Enumerable.Range(1, 15));
        await using var worker = await PollerAsync(good.Root);
        await worker.LoggedAsync("it has only 15 members");
        good.AddIfs(Run, 12);
        await AssertWholeAsync(worker);
    }

    [Fact]
    public async Task A_step_is_given_up_when_its_run_is_too_old()
    {
        good.Fault = context => Refuse(context, 503, IsLastStep(context));
        await using var worker = await PollerAsync(good.Root);
        await worker.LoggedAsync("will be asked for again");
        // Without its run time, which would then lie ahead of its opening.
        static RunJob Aged(RunJob job) => job with { Opened = job.Opened.AddDays(-3), Request = job.Request with { RunTime = null } };
        await new JobStore(Store).UpdateAsync(JobId, Aged, Cancel);
        await Until(async () => (await InStore("replay", "--list")).Output.Contains("503. Its run is too old"), worker.Log);
    }

    [Fact]
    public async Task A_silent_mirror_is_passed_over_and_shows_in_the_metrics()
    {
        bad.Fault = async context =>
        {
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
            return true;
        };
        await using var worker = await PollerAsync($"{bad.Root},{good.Root}");
        await AssertWholeAsync(worker);
        Assert.DoesNotContain(bad.Requests, request => request.Path.EndsWith(".grib2", StringComparison.Ordinal));
        Assert.True(await worker.MetricAsync($"raincast_mirror_failing_seconds{{mirror=\"{bad.Root}\"}}") > 0);
        Assert.Equal(0, await worker.MetricAsync($"raincast_mirror_failing_seconds{{mirror=\"{good.Root}\"}}"));
    }

    [Theory]
    [InlineData(401)]
    [InlineData(403)]
    [InlineData(429)]
    [InlineData(503)]
    [InlineData(200)]
    public async Task One_bad_mirror_does_not_stop_fetch_or_backfill(int status)
    {
        // The answer 200 is an empty page, as from a proxy.
        bad.Fault = context => Refuse(context, status, when: true);
        string[] flags = Flags($"{bad.Root},{good.Root}");
        string[] run = status == 200 ? ["--run-time", $"{Run:s}Z"] : [];
        await InStore(["fetch", "--out", PathOf("run"), .. run, .. flags]);
        Assert.Equal(4, Directory.GetFiles(PathOf("run")).Length);

        var backfill = await InStore(["backfill", "--from", $"{Hour(-18):s}Z", "--stations", Table, .. flags]);
        Assert.Contains("2 of 2 windows, 51 of 51 members", backfill.Errors);
        Assert.Contains($"{bad.Root} failed, and was passed over", backfill.Errors);
    }

    private static string[] Flags(string mirrors) =>
        ["--mirrors", mirrors, "--max-lead", "12", "--set", "OpenData:FirstRetryDelay=00:00:00.002"];

    private static bool IsLastStep(HttpContext context) =>
        context.Request.Path.Value.EndsWith("-12h-enfo-ef.grib2", StringComparison.Ordinal);

    private static Task<bool> Refuse(HttpContext context, int status, bool when)
    {
        if (when)
            context.Response.StatusCode = status;
        return Task.FromResult(when);
    }

    private Task<RunningCommand> PollerAsync(string mirrors, params string[] flags) => Worker(["--poll", .. Flags(mirrors), .. flags]);

    private async Task AssertWholeAsync(RunningCommand worker)
    {
        var product = await Store.AwaitProductAsync(EnsembleRun.IdOf(Sources.Ifs, Run), explain: worker.Log);
        Assert.Equal((51, false), (product.Run.Members, product.Run.Partial));
    }
}
