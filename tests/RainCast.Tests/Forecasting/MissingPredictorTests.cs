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

    private string[] Flags() => ["--stations", StationsAt((50, 8)), "--max-lead", "6", "--variables", "tp,2t"];
}
