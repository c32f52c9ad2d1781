using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class ThinInputTests : Scratch
{
    private const string RunId = "ifs-ens/20260716T0000Z";
    private static readonly ArchiveSeries Series = new("ifs-ens", 6);

    [Theory, InlineData(1), InlineData(15), InlineData(25)]
    public async Task Thin_windows_are_missing_even_where_they_are_most_of_the_run(int members)
    {
        var product = await ForecastAsync([.. Gribs.Steady(65, steps: [6]), .. Gribs.Steady(65, members: members, steps: [12, 18, 24])]);
        Assert.Equal([12, 18, 24], product.MissingLeadHours);
        Assert.Equal(6, Assert.Single(product.Stations[0].Windows).LeadHours);
        Assert.Equal((true, false, 51), (product.Run.Partial, product.Run.Degraded, product.Run.Members));
        Assert.Contains(product.Run.Notes, note => note.Contains("12, 18, 24 h") && note.Contains("under half of the run's 51 members"));
        Assert.Single((await new RunArchive(Store).FindAsync(Series, Gribs.RunTime, Cancel)).Windows);
    }

    [Fact]
    public async Task A_run_that_is_small_throughout_is_degraded_and_whole()
    {
        var product = await ForecastAsync(Gribs.Steady(1, members: 1));
        Assert.Equal((false, true, 2), (product.Run.Partial, product.Run.Degraded, product.Stations[0].Windows.Count));
    }

    [Fact]
    public async Task One_full_window_supersedes_many_of_the_control_and_late_members_fill_the_rest()
    {
        int[] steps = [.. Enumerable.Range(1, 60).Select(window => 6 * window)];
        var control = Gribs.Steady(1, members: 1, steps: steps);
        byte[] Perturbed(int[] at) => Gribs.Run(Gribs.RunTime, 50, at, (_, step) => step / 6, firstMember: 1);
        await ForecastAsync(control);
        var first = await ForecastAsync([.. control, .. Perturbed([6])]);
        Assert.Equal((2, 51, 59), (first.Run.Revision, first.Run.Members, first.MissingLeadHours.Count));

        // The archive still holds the control's later windows, and does not give them out.
        var archived = await new RunArchive(Store).ReadAsync(Series, null, null, Cancel).SingleAsync(Cancel);
        Assert.Equal(6, Assert.Single(archived.Windows).LeadHours);
        await ForecastAsync(control);
        Assert.Equal(2, (await new ProductStore(Store).LatestAsync("ifs-ens", Cancel)).Revision);

        var whole = await ForecastAsync([.. control, .. Perturbed(steps)]);
        Assert.Equal((3, false, 60), (whole.Run.Revision, whole.Run.Partial, whole.Stations[0].Windows.Count));
    }

    [Fact]
    public async Task A_reissue_still_says_why_windows_are_missing()
    {
        await ForecastAsync([.. Gribs.Steady(1, steps: [6]), .. Gribs.Steady(1, members: 1, steps: [12])]);
        Assert.Contains("stays at revision 1", (await InStore("replay", "--run", RunId)).Output);
        await SmallModel.Trained.PromoteInAsync(Store);
        await InStore("replay", "--run", RunId);
        var reissued = await Store.AwaitProductAsync(RunId, revision: 2);
        Assert.Equal([12], reissued.MissingLeadHours);
        Assert.Contains(reissued.Run.Notes, note => note.Contains("under half"));
    }

    [Theory, InlineData(0), InlineData(2)]
    public void A_station_with_few_members_in_a_window_loses_only_that_window(int members)
    {
        var run = ThreeStations();
        run.Windows[1].At(0, 1)[members..].Fill(float.NaN);
        var published = Assess(new ArrivedRun(run, []).WithoutThinWindows());
        Assert.Null(published.Forecast.At(window: 1, station: 1));
        Assert.NotNull(published.Forecast.At(window: 0, station: 1));
        Assert.NotNull(published.Forecast.At(window: 1, station: 0));
        Assert.Equal((true, 51), (published.Summary.Partial, published.Summary.Members));
        Assert.Contains(published.Summary.Notes, note => note.StartsWith("Partial: at stations B,", StringComparison.Ordinal));

        var reloaded = PublishedRunFormat.Unpack("values", PublishedRunFormat.Pack(published));
        Assert.Equal(published.Summary.Notes, Assess(ArrivedRun.Of(reloaded)).Summary.Notes);
    }

    [Fact]
    public void A_station_outside_the_grid_does_not_make_the_run_partial() =>
        Assert.False(new ArrivedRun(ThreeStations(), []).WithoutThinWindows().IsPartial);

    [Theory]
    [InlineData(6, new[] { 12, 18, 24 }, new[] { 6, 12 })]
    [InlineData(12, new[] { 12, 18, 24, 30, 36 }, new[] { 18 })]
    [InlineData(24, new[] { 48, 72 }, new[] { 24, 48 })]
    [InlineData(24, new[] { 24, 48 }, new int[0])]
    [InlineData(24, new[] { 24 }, new int[0])]
    [InlineData(24, new[] { 6, 30 }, new int[0])]
    [InlineData(24, new[] { 6, 12, 18, 24, 30 }, new int[0])]
    public async Task Missing_first_steps_make_a_run_partial(int windowHours, int[] steps, int[] missingLeads)
    {
        var product = await ForecastAsync(Gribs.Steady(1, members: 3, steps: steps), $"--window={windowHours}");
        Assert.Equal(missingLeads, product.MissingLeadHours);
        Assert.Equal(missingLeads.Length > 0, product.Run.Partial);
    }

    /// <summary>Two windows of 51 members. The last station is outside the grid.</summary>
    private static EnsembleRun ThreeStations()
    {
        Station[] stations = [new("A", "", 50, 8, null), new("B", "", 51, 8, null), new("C", "", 0, 0, null)];
        int[] members = [.. Enumerable.Range(0, 51)];
        EnsembleWindow[] windows = [new(6, members, 1, stations.Length), new(12, members, 1, stations.Length)];
        foreach (var window in windows)
        {
            window.At(0, 0).Fill(65);
            window.At(0, 1).Fill(65);
        }

        return new EnsembleRun("ifs-ens", Gribs.RunTime, 6, stations, ["tp"], windows);
    }

    private static PublishedRun Assess(ArrivedRun arrived) =>
        RunAssessor.Assess(arrived, null, [], new ProductSettings([10], [0.5], 51, 40), revision: 1);

    private async Task<ForecastProduct> ForecastAsync(byte[] grib, params string[] flags)
    {
        await InStore(["forecast", Write("run.grib2", grib), "--stations", StationsAt((50, 8)), "--out", PathOf("out"), .. flags]);
        return Products.Read(PathOf("out"));
    }
}
