using Microsoft.Extensions.Time.Testing;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Storage;

public sealed class LeadingSourceTests : Scratch
{
    /// <param name="runs">Each source with its newest run's age in hours.</param>
    [Theory]
    [InlineData(null, "ifs-ens", "ifs-ens:18 aifs-ens:6", "ifs-ens")]
    [InlineData(null, "aifs-ens", "ifs-ens:6 aifs-ens:18", "aifs-ens")]
    [InlineData("aifs-ens", "ifs-ens", "ifs-ens:6 aifs-ens:18", "aifs-ens")]
    [InlineData("aifs-ens", "ifs-ens", "ifs-ens:18 other:6", "ifs-ens")]
    [InlineData(null, "ifs-ens", "aifs-ens:18 other:6", "other")]
    [InlineData("ifs-ens", "ifs-ens", "ifs-ens:72 aifs-ens:6", "ifs-ens")]
    [InlineData("ifs-ens", "ifs-ens", "ifs-ens:78 aifs-ens:6", "aifs-ens")]
    [InlineData("ifs-ens", "ifs-ens", "ifs-ens:24000 aifs-ens:240", "ifs-ens")]
    [InlineData("simulated", "ifs-ens", "simulated:0 aifs-ens:12", "aifs-ens")]
    [InlineData("simulated", "ifs-ens", "simulated:0 ifs-ens:24000", "simulated")]
    [InlineData(null, "ifs-ens", "simulated:0 ifs-ens:240", "ifs-ens")]
    [InlineData(null, "ifs-ens", "simulated:0", "simulated")]
    public async Task Latest_follows_the_preferred_source_while_it_is_live(string? champion, string configured, string runs, string leader)
    {
        if (champion is not null)
            await PromoteAsync(champion);
        foreach (var run in runs.Split(' ').Select(run => run.Split(':')))
            await ForecastAsync(run[0], Gribs.RunTime.AddHours(-int.Parse(run[1])));
        var clock = new FakeTimeProvider(Gribs.RunTime);
        var leading = new LeadingSource(new ProductStore(Store), new ModelRegistry(Store, clock), configured, clock);
        Assert.StartsWith($"{leader}/", (await leading.LatestAsync(Cancel)).RunId);
    }

    [Fact]
    public async Task The_API_replay_and_doctor_agree_and_outlive_a_broken_champion()
    {
        var version = await PromoteAsync("aifs-ens");
        await ForecastAsync("aifs-ens", Gribs.RunTime.AddDays(-1));
        await ForecastAsync("ifs-ens", Gribs.RunTime);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(worker.Url) };
        const string Champions = "aifs-ens/20260715T0000Z";
        Assert.Contains(Champions, await http.GetStringAsync("/v1/runs/latest", Cancel));
        Assert.Contains(Champions, await http.GetStringAsync("/v1/probabilities?thresholdMm=1", Cancel));
        Assert.StartsWith(Champions, (await InStore("replay", "--run", "latest")).Output);
        Assert.Contains(Champions, (await Cli("doctor", "--store", StorePath)).Output);

        foreach (var key in (await Store.ListAsync("models/", Cancel)).Where(key => key.Contains(version)))
            await Store.DeleteAsync(key, Cancel);
        Assert.Contains("ifs-ens/20260716T0000Z", await http.GetStringAsync("/v1/runs/latest", Cancel));
    }

    [Fact]
    public async Task Doctor_says_when_another_source_stands_in()
    {
        await ForecastAsync("ifs-ens", Gribs.RunTime);
        await ForecastAsync("aifs-ens", DateTime.UtcNow.Date);
        Assert.Contains("preferred source, which ends at ifs-ens/20260716T0000Z", (await Cli("doctor", "--store", StorePath)).Output);
    }

    private Task<string> PromoteAsync(string source) =>
        (SmallModel.Trained with { Card = SmallModel.Trained.Card with { Source = source } }).PromoteInAsync(Store);

    private Task<Outcome> ForecastAsync(string source, DateTime runTime) =>
        InStore("forecast", Write("run", Gribs.Steady(1, runTime, steps: [6])), "--source", source, "--stations", StationsAt((50, 8)));
}
