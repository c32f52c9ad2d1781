using RainCast.Core.Products;
using RainCast.Simulation;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class FaultyValueTests : Towns
{
    /// <summary>The windows of a run that sees a day past the rain, as an all-clear needs.</summary>
    private const int ADayPast = 7;

    private static readonly LatLonGrid Grid = new(North: 55, West: 0, Rows: 3, Columns: 6, Spacing: 5);

    private delegate double Total(char town, int member, int step);

    [Theory]
    [InlineData(0, 50, 4)]
    [InlineData(-40, 50, 4)]
    [InlineData(300, 50, 4)]
    [InlineData(90_000, 50, 16)]
    public async Task One_wrong_total_costs_its_member_and_makes_no_burst(double wrongMm, int members, int dropped)
    {
        var product = await ForecastAsync(0, (town, member, step) => (town, member, step) is ('A', 7, 12) ? wrongMm : step);
        Assert.Equal((members, dropped), (product.Run.Members, product.Run.DroppedValues));
        Assert.Equal((false, false), (product.Run.Partial, product.Run.Degraded));
        Assert.Contains(product.Run.Notes, note => note.Contains("member 7") && !note.Contains(Folder));
        var windows = product.Stations.SelectMany(station => station.Windows).ToList();
        Assert.Equal(16, windows.Count);
        Assert.All(windows, window => Assert.Equal([1, 1, 0], window.Raw.Exceedance.Take(3)));
    }

    [Fact]
    public async Task Slightly_low_totals_are_no_rain_and_neither_is_their_recovery()
    {
        double[] totals = [-0.3, 5, 4.6, 5];
        var product = await ForecastAsync(0, (_, _, step) => totals[step / 6 - 1]);
        Assert.Equal((51, 0, 2 * 4 * 51), (product.Run.Members, product.Run.DroppedValues, product.Run.MendedValues));
        Assert.Equal([0, 5, 0, 0], product.Stations[0].Windows.Select(window => Math.Round(window.Raw.QuantilesMm[3], 2)));
    }

    [Fact]
    public async Task A_file_that_is_wrong_throughout_is_refused()
    {
        Task<Outcome> Forecast(Total total) => Cli("forecast", Run(0, total), "--stations", Table, "--store", StorePath);
        (await Forecast((town, _, step) => (town, step) is ('A', 12) ? 30 : 0)).Refused(".grib2", "not of one accumulation");
        (await Forecast((_, member, _) => member < 2 ? 9000 : 400)).Refused(".grib2", "physically impossible");
        (await Forecast((_, _, step) => -step)).Refused(".grib2", "physically impossible");
    }

    [Theory, InlineData(15), InlineData(30), InlineData(51)]
    public async Task A_station_that_loses_members_keeps_its_warning_and_the_others_are_cleared(int lost)
    {
        await ForecastAsync(-6, (town, _, step) => town is 'A' or 'B' && step >= 24 ? 70 : 0);
        Assert.Equal("AB", Named(Standing(await Alerts())));

        var product = await ForecastAsync(0, (town, member, step) => town == 'B' && member < lost && step == 12 ? -50 : step / 6, ADayPast);
        Assert.Equal(["B"], product.Run.WeakStations);
        Assert.Equal("B", Named(Standing(await Alerts())));
    }

    [Theory, InlineData(1, ""), InlineData(8, "A")]
    public async Task Dropped_members_that_could_have_held_a_warning_do_not_clear_it(int lost, string standing)
    {
        (await Subscribe("town", "--rule", "window=6,mm=40,p=0.2")).Succeeded();
        await ForecastAsync(-6, (town, _, step) => town == 'A' && step == 24 ? 70 : 0);
        Assert.Equal("A", Named(Standing(await Alerts("town"))));

        await ForecastAsync(0, (town, member, step) => town == 'A' && member < lost && step == 18 ? 70 : 0, ADayPast);
        Assert.Equal(standing, Named(Standing(await Alerts("town"))));
    }

    private string Run(int hour, Total total, int windows = 4)
    {
        using var writer = new RainGribWriter(Hour(hour), Grid, experiment: "0001");
        var towns = Grid.Points().Select(point => (char)('A' + point.Longitude / 5 - 1)).ToList();
        var messages =
            from step in Enumerable.Range(1, windows).Select(window => 6 * window)
            from member in Enumerable.Range(0, 51)
            select writer.Message(member, step, [.. towns.Select(town => total(town, member, step))]);
        return Write($"{Guid.NewGuid():N}.grib2", [.. messages.SelectMany(message => message)]);
    }

    private async Task<ForecastProduct> ForecastAsync(int hour, Total total, int windows = 4)
    {
        await InStore("forecast", Run(hour, total, windows), "--stations", Table, "--out", PathOf("out"));
        return Products.Read(PathOf("out"));
    }
}
