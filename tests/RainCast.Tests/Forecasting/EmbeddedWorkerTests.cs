using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

/// <summary>The worker with no broker, on a folder.</summary>
public sealed class EmbeddedWorkerTests : Scratch
{
    private const string RunId = "ifs-ens/20260716T0000Z";

    [Fact]
    public async Task A_run_with_an_unreadable_file_is_published_as_partial_at_its_deadline_and_superseded_once_mended()
    {
        await using var worker = await RunningCommand.WorkerAsync(
            "--store",
            StorePath,
            "--stations",
            StationsAt((50, 8)),
            "--set",
            "Forecast:Deadline=00:00:02"
        );
        string[] announce = ["announce", Write("6h", Gribs.Steady(1, steps: [6])), Write("12h", Gribs.Steady(1, steps: [12])[..^9])];
        await InStore(announce);
        Assert.True((await Store.AwaitProductAsync(RunId, explain: worker.Log)).Run.Partial);

        Write("12h", Gribs.Steady(1, steps: [12]));
        await InStore(announce);
        Assert.False((await Store.AwaitProductAsync(RunId, revision: 2, worker.Log)).Run.Partial);
    }

    [Fact]
    public async Task The_demo_leaves_a_real_store_alone()
    {
        await InStore("forecast", Write("run", Gribs.Steady(1)), "--stations", StationsAt((50, 8)));
        (await Cli("demo", "--store", StorePath)).Refused("not a demo's store");
    }

    [Theory]
    [InlineData("Forecast:WindowHours=0", "must be from 1")]
    [InlineData("Forecast:WindowHour=6", "no setting")]
    [InlineData("Forecast:Deadline=90", "duration")]
    [InlineData("Forecast:Quantiles=0.5,2", "0.001 to 0.999")]
    [InlineData("Broker=http://user:hush@127.0.0.1", "Broker is not a URL")]
    public async Task Settings_are_checked_at_the_start(string setting, string cause)
    {
        var outcome = await Cli("worker", "--store", StorePath, "--set", setting);
        outcome.Refused(cause);
        Assert.DoesNotContain("hush", outcome.Errors);
    }
}
