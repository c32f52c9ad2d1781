using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

public sealed class NetCdfTests : Scratch
{
    /// <summary>Totals in metres of (member + 1) × hours × (1 + longitude / 10) mm, in the layout named by the second argument.</summary>
    private const string Writer = """
        import sys, numpy as np, pandas as pd, xarray as xr
        path, layout = sys.argv[1:]
        run, step = np.datetime64("2026-07-16T12"), pd.to_timedelta([0, 6, 12], "h")
        d = xr.Dataset(coords=dict(number=[0, 1, 2], step=step, latitude=[49., 50, 51], longitude=[0., 1, 2, 358, 359]))
        d["tp"] = (d.number + 1) * (d.step / np.timedelta64(1, "h")) * (1 + ((d.longitude + 180) % 360 - 180) / 10) * (d.latitude * 0 + 1e-3)
        d.tp.attrs["units"] = "furlongs" if layout == "unit" else "m"
        if layout == "cfgrib": d = d.assign_coords(time=run, valid_time=run + d.step)
        elif layout == "seasonal": d = d.rename(step="forecast_period").expand_dims(forecast_reference_time=[run])
        else: d = d.assign_coords(step=run + d.step).rename(step="time" if layout == "time" else "valid_time")
        if layout == "expver": d = d.expand_dims(expver=[1, 5])
        d.transpose("longitude", ..., "latitude", "number").to_netcdf(path)
        """;

    [Theory, InlineData("cfgrib"), InlineData("seasonal"), InlineData("time"), InlineData("valid_time")]
    public async Task Any_dimension_order_and_name_of_time_gives_the_same_rain(string layout)
    {
        Tool.Run(Tool.Python, "-c", Writer, PathOf("named-as.grib"), layout);
        var rows = await Extract(
            PathOf("named-as.grib"),
            StationsAt((50.5, -0.5), (50, 90)),
            layout.EndsWith("time", StringComparison.Ordinal) ? ["--run-time", "2026-07-16T12:00Z"] : []
        );
        Assert.Equal(
            [("2026-07-16T12:00Z", "6", 17.1), ("2026-07-16T12:00Z", "6", double.NaN), ("2026-07-16T12:00Z", "12", 17.1)],
            rows[..3].Select(row => (row["run_time"], row["lead_hours"], row.Number("tp_2")))
        );
    }

    [Theory, InlineData("unit", "furlongs"), InlineData("expver", "has a dimension")]
    public async Task What_could_be_misread_is_refused(string layout, string cause)
    {
        Tool.Run(Tool.Python, "-c", Writer, PathOf("run.nc"), layout);
        (await TryExtract(PathOf("run.nc"), StationsAt((50, 1)), "--run-time", "2026-07-16T12:00Z")).Refused("run.nc", cause);
    }

    [Fact]
    public async Task The_real_seasonal_ensemble_gives_xarrays_daily_rain()
    {
        var (file, stations) = (Paths.Ecmwf("netcdf/seasonal_20181101_tp.nc"), StationsAt((51.1, -3.3)));
        (await TryExtract(file, stations, "--window", "24")).Refused("--run-time");
        var rows = await Extract(file, stations, "--window", "24", "--run-time", "2018-11-01");
        var expected = Tool.Run(
                Tool.Python,
                "-c",
                """
                import sys, numpy, netCDF4
                print(*numpy.diff(netCDF4.Dataset(sys.argv[1])["tp"][:, 17, 0, 1].data, prepend=0).clip(0) * 1000)
                """,
                file
            )
            .Split(' ')
            .Select(double.Parse);
        Assert.Equal(expected, rows.Select(row => row.Number("tp_17")), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal((215, 51), (rows.Count, rows[0].Count - 5));
    }

    [Fact]
    public async Task What_grib_to_netcdf_writes_equals_its_GRIB()
    {
        var stations = StationsAt((50.03, 8.52), (5.4, -10.2), (61.3, -0.1));
        Tool.Run("grib_copy", "-w", "shortName=tp", Paths.Ecmwf("tp-grib1/data_fc.grib"), PathOf("tp.grib"));
        Tool.Run("grib_to_netcdf", "-o", PathOf("tp.nc"), PathOf("tp.grib"));
        var (grib, netCdf) = (
            await Extract(PathOf("tp.grib"), stations),
            await Extract(PathOf("tp.nc"), stations, "--run-time", "2011-12-15")
        );
        Assert.Equal(grib.Select(row => row.Number("tp_0")), netCdf.Select(row => row.Number("tp_0")), (a, b) => Math.Abs(a - b) < 0.005);
    }

    [Theory, InlineData("earthkit_test.nc"), InlineData("earthkit_test_single.nc"), InlineData("era5_2t_1.nc")]
    public async Task Real_files_give_their_values_and_cut_ones_are_refused(string name)
    {
        var file = Paths.Ecmwf($"netcdf/{name}");
        var point = Tool.Run(
                Tool.Python,
                "-c",
                """
                import sys, netCDF4
                d = netCDF4.Dataset(sys.argv[1])
                print(d["latitude"][2], d["longitude"][3], d["t2m"][..., 2, 3].item())
                """,
                file
            )
            .Split(' ')
            .Select(double.Parse)
            .ToList();
        Assert.Equal(
            point[2],
            Assert.Single(await Extract(file, StationsAt((point[0], point[1])), "--variables", "2t")).Number("2t_0"),
            1e-3
        );
        (await TryExtract(Write("cut", File.ReadAllBytes(file)[..^8]), PathOf("stations.csv"), "--variables", "2t")).Refused(
            "cut",
            "truncated"
        );
        (await TryExtract(file, PathOf("stations.csv"))).Refused("holds no tp", "2t");
    }
}
