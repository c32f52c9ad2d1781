using RainCast.Simulation;
using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

/// <summary>Inputs that have given other readers wrong values. Those of downloads, notices and NetCDF are with their own tests.</summary>
public sealed class KnownTrapTests : Scratch
{
    [Fact]
    public async Task The_unit_may_change_from_metres_to_kilograms_even_within_a_run()
    {
        var inKilograms = Gribs.Field(12, (_, _) => 1000 * 7.5).Changed(message => message.Set("parameterNumber", 52));
        Assert.Equal([2, 5.5], await RainAsync([.. Gribs.Field(6, (_, _) => 2), .. inKilograms], (50, 8)));
    }

    [Fact]
    public async Task Millimetres_labelled_as_metres_are_refused() =>
        (await TryExtract(Write("run", Gribs.Field(6, (_, _) => 1000 * 12)), StationsAt((50, 8)))).Refused("physically impossible");

    [Theory, InlineData(0), InlineData(180)]
    public async Task A_global_grid_may_start_at_either_meridian(double west)
    {
        var message = Gribs.Field(6, (_, longitude) => 20 + Math.IEEERemainder(longitude, 360) / 10, new LatLonGrid(90, west, 19, 36, 10));
        Assert.Equal([20.8, 19.7, 3.5], await RainAsync(message, (50, 8), (50, -3), (0, 195)));
    }

    [Fact]
    public async Task An_area_may_cross_the_Greenwich_meridian() =>
        Assert.Equal(
            [7.5, 12.5, double.NaN],
            await RainAsync(
                Gribs.Field(6, (_, longitude) => 10 + longitude, new LatLonGrid(52, -3, 5, 7, 1)),
                (50, -2.5),
                (50, 2.5),
                (50, 90)
            )
        );

    [Fact]
    public async Task Step_zero_is_a_constant_field_of_no_bits() =>
        Assert.Equal([4], await RainAsync([.. Gribs.Field(0, (_, _) => 0), .. Gribs.Field(6, (_, _) => 4)], (50, 8)));

    [Theory, InlineData(8), InlineData(16), InlineData(24)]
    public async Task CCSDS_of_whole_bytes_is_right(int bits)
    {
        double[] metres = [.. Enumerable.Range(0, 25).Select(i => i / 1024.0)];
        var message = Gribs.Field(6, (latitude, _) => latitude).Changed(handle => handle.Set("bitsPerValue", bits).Set("values", metres));
        Assert.Equal([11.72], await RainAsync(message, (50, 8)));
    }

    [Fact]
    public async Task Totals_of_single_intervals_are_not_taken_for_running_totals()
    {
        static byte[] Interval(int from, int to, double mm) =>
            Gribs.Field(to, (_, _) => mm).Changed(message => message.Set("stepRange", $"{from}-{to}"));
        byte[] run = [.. Interval(0, 6, 5), .. Interval(6, 12, 7), .. Interval(12, 18, 1)];
        Assert.Equal([5, 7, 1], await RainAsync(run, (50, 8)));
        Assert.Equal(
            [12, 8],
            (await Extract(PathOf("run"), PathOf("stations.csv"), "--window", "12")).Select(row => Math.Round(row.Number("tp_0"), 2))
        );
    }

    [Fact]
    public async Task Three_hourly_intervals_add_up_to_a_window()
    {
        static byte[] Interval(int to, double mm) =>
            Gribs.Field(to, (_, _) => mm).Changed(message => message.Set("stepRange", $"{to - 3}-{to}"));
        Assert.Equal([3, 12], await RainAsync([.. Interval(3, 1), .. Interval(6, 2), .. Interval(9, 4), .. Interval(12, 8)], (50, 8)));
    }

    [Fact]
    public async Task A_single_forecast_is_the_control_unless_there_is_a_true_one()
    {
        var single = Gribs
            .Field(6, (_, _) => 9)
            .Changed(message => message.Set("marsStream", "oper").Set("marsType", "fc").Set("productDefinitionTemplateNumber", 8));
        Assert.Equal([9], await RainAsync([.. single, .. Gribs.Field(6, (_, _) => 1, member: 1)], (50, 8)));
        Assert.Equal([2], await RainAsync([.. single, .. Gribs.Field(6, (_, _) => 2)], (50, 8)));
    }

    [Fact]
    public async Task An_ensemble_mean_beside_the_members_is_passed_over()
    {
        var mean = Gribs.Field(6, (_, _) => 9).Changed(message => message.Set("marsType", "em").Set("productDefinitionTemplateNumber", 12));
        Assert.Equal([2], await RainAsync([.. mean, .. Gribs.Field(6, (_, _) => 2)], (50, 8)));
    }

    private async Task<IEnumerable<double>> RainAsync(byte[] grib, params (double, double)[] places) =>
        (await Extract(Write("run", grib), StationsAt(places))).Select(row => Math.Round(row.Number("tp_0"), 2));
}
