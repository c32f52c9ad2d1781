using Microsoft.AspNetCore.Http;
using RainCast.Core.Ensembles;
using RainCast.Storage.Messages;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>Work that cannot be done now waits in the store, with no broker.</summary>
public sealed class WaitingWorkTests : Towns
{
    private string RunId => EnsembleRun.IdOf(Sources.Ifs, Hour(0));

    [Fact]
    public async Task Dead_URLs_do_not_hold_up_a_good_run()
    {
        await using var dead = await LoopbackServer.StartAsync(context => Task.Delay(Timeout.Infinite, context.RequestAborted));
        await using var worker = await Worker("--set", $"Forecast:AllowedUrls={dead.Url}");
        await InStore(["announce", .. Enumerable.Range(0, 40).Select(number => $"{dead.Url}/{number}")]);
        await InStore("announce", Grib(0, [], last: 12));
        await Store.AwaitProductAsync(RunId, explain: worker.Log);
        Assert.Empty((await InStore("replay", "--list", "--json")).Json.EnumerateArray());
    }

    [Fact]
    public async Task Observations_wait_for_their_server()
    {
        var requests = 0;
        var table = $"station_id,end_time,window_hours,observed_mm\nA,{Hour(0):s}Z,6,1\n";
        await using var server = await LoopbackServer.StartAsync(context =>
            (++requests <= 4 ? Results.StatusCode(503) : Results.Text(table)).ExecuteAsync(context)
        );
        var message = WaitingMessage.Fresh("raincast-observations", $$"""{"file": "{{server.Url}}/gauges.csv"}""", DateTime.UtcNow);
        await new WaitingMessages(Store).PutAsync(message, Cancel);
        await using var worker = await Worker("--set", $"Forecast:AllowedUrls={server.Url}");
        await worker.LoggedAsync("A message on raincast-observations failed, and will be tried again");
        await Until(async () => (await Store.ListAsync("waiting/", Cancel)).Count == 0, worker.Log);
        Assert.NotEmpty(await Store.ListAsync("archive/observations/", Cancel));
    }

    [Fact]
    public async Task Refused_work_is_counted_listed_replayed_and_discarded()
    {
        var whole = await File.ReadAllBytesAsync(Grib(0, [], last: 12), Cancel);
        await using var worker = await Worker();
        await InStore("announce", Write("run.grib2", whole[..^9]));
        await Store.WriteAsync("inbox/1.json", "{ not json"u8.ToArray(), Cancel);
        await Until(async () => await worker.MetricAsync("raincast_error_queue_messages") == 2, worker.Log);
        Assert.Matches("raincast-extract: .*run.grib2.*cut short", (await InStore("replay", "--list")).Output);

        Write("run.grib2", whole);
        Assert.Contains("Sent back 1", (await InStore("replay", "--matching", "cut short")).Errors);
        await Store.AwaitProductAsync(RunId, explain: worker.Log);
        Assert.Contains("Discarded 1", (await InStore("replay", "--discard")).Errors);
        var discarded = Assert.Single(await Store.ListAsync("discarded/", Cancel));
        Assert.Equal("{ not json"u8.ToArray(), (await Store.ReadAsync(discarded, Cancel)).Content);
        await Until(async () => await worker.MetricAsync("raincast_error_queue_messages") == 0, worker.Log);
    }
}
