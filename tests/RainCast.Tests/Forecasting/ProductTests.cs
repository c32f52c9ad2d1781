using RainCast.Core.Products;
using RainCast.Forecasting.Products;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class ProductTests : Scratch
{
    private const string Schema = "docs/schemas/forecast.json";

    [Fact]
    public void The_published_schema_is_that_of_the_product() => Snapshot.Matches(Schema, Snapshot.SchemaOf(typeof(ForecastProduct)));

    [Fact]
    public async Task With_no_model_the_raw_ensemble_is_published_in_the_same_schema()
    {
        var product = await ForecastAsync(Gribs.Run(Gribs.RunTime, 51, [6], (member, _) => member + 0.5));
        var window = Assert.Single(product.Stations[0].Windows);
        Assert.Equal(
            (false, null, false, 51),
            (product.Run.Calibrated, product.Run.ModelVersion, product.Run.Degraded, product.Run.Members)
        );
        Assert.Equal(product.ThresholdsMm.Select(mm => Math.Round(Math.Max(0, 51 - mm) / 51, 6)), window.Forecast.Exceedance);
        Assert.Equal(25.5, window.Forecast.QuantilesMm[3]);
        Assert.Contains("ECMWF", product.Attribution);
    }

    [Fact]
    public async Task JSON_CSV_and_NetCDF_hold_the_same_figures()
    {
        var version = await SmallModel.Trained.PromoteInAsync(Store);
        var product = await ForecastAsync(Gribs.Run(Gribs.RunTime, 51, [6, 12], (member, step) => step * step * (0.05 + member / 400.0)));
        var window = product.Stations[1].Windows[1];
        Assert.Equal((true, version), (product.Run.Calibrated, product.Run.ModelVersion));
        Assert.Equal(window.Forecast.Exceedance[2], window.Distribution.ToDistribution().Exceedance(10), 1e-6);
        Assert.NotEqual(window.Raw.Exceedance[2], window.Forecast.Exceedance[2]);

        var row = Rows(PathOf("out/forecast.csv")).Single(row => row["station_id"] == "S1" && row["lead_hours"] == "12");
        Assert.Equal((window.Forecast.Exceedance[2], window.Raw.QuantilesMm[3]), (row.Number("p_above_10mm"), row.Number("raw_q50_mm")));

        Assert.Contains(":featureType = \"timeSeries\"", Tool.Run("ncdump", PathOf("out/forecast.nc")));
        var read = Tool.Run(
                Tool.Python,
                "-c",
                """
                import sys, xarray
                d = xarray.open_dataset(sys.argv[1]).swap_dims(station="station_id").sel(station_id="S1", time="2026-07-16T12:00")
                print(float(d.exceedance.sel(threshold=10)), d.time_bounds.values[0])
                """,
                PathOf("out/forecast.nc")
            )
            .Split();
        Assert.Equal(window.Forecast.Exceedance[2], double.Parse(read[0]), 1e-6);
        Assert.StartsWith("2026-07-16T06:00", read[1]);
    }

    [Fact]
    public async Task Each_NetCDF_total_has_its_own_time_bounds()
    {
        await ForecastAsync(Gribs.Steady(1, members: 3, steps: [6, 12, 18, 24, 30]));
        var read = Tool.Run(
            Tool.Python,
            "-c",
            """
            import sys, xarray
            d = xarray.open_dataset(sys.argv[1])
            for name, time in ("exceedance", "time"), ("raw_exceedance_12h", "time_12h"), ("rain_quantile_24h", "time_24h"):
                start, end = (str(t)[8:13] for t in d[d[name][time].bounds].values[-1])
                print(*d[name].dims, start, end, d[name].cell_methods)
            """,
            PathOf("out/forecast.nc")
        );
        Assert.Equal(
            """
            station time threshold 17T00 17T06 time: sum
            station time threshold 16T18 17T06 time: sum (over the 12 h of time_12h_bounds)
            station time quantile 16T06 17T06 time: sum (over the 24 h of time_24h_bounds)
            """,
            read.Trim()
        );
    }

    [Fact]
    public async Task Stations_written_in_several_batches_keep_their_own_figures_in_every_format()
    {
        const int Windows = 20;
        var places = Enumerable
            .Range(0, 2 * ProductFiles.BatchWindows / Windows + 7)
            .Select(i => (48 + i / 100.0, i == 150 ? 90.0 : 8))
            .ToArray();
        var steps = Enumerable.Range(1, Windows).SelectMany(window => Gribs.Field(6 * window, (latitude, _) => window * (latitude - 47)));
        await InStore("forecast", Write("run.grib2", [.. steps]), "--stations", StationsAt(places), "--out", Folder);

        // Station 150 is outside the grid.
        var daily = places.Select((place, i) => i == 150 ? double.NaN : 4 * (place.Item1 - 47)).ToList();
        static bool Near(double a, double b) => double.IsNaN(a) ? double.IsNaN(b) : Math.Abs(a - b) < 0.015;
        Assert.Equal(
            daily,
            Products.Read(Folder).Stations.Select(s => s.Totals is [_, var day, ..] ? day.QuantilesMm[^1][3] : double.NaN),
            Near
        );
        var rows = Rows(PathOf("totals.csv")).Where(row => (row["window_hours"], row["lead_hours"]) == ("24", "120"));
        Assert.Equal(daily.Where(double.IsFinite), rows.Select(row => row.Number("q50_mm")), Near);
        var read = Tool.Run(
            Tool.Python,
            "-c",
            """
            import sys, xarray
            print(*xarray.open_dataset(sys.argv[1]).rain_quantile_24h[:, -1, 3].values)
            """,
            PathOf("forecast.nc")
        );
        Assert.Equal(daily, read.Split(' ').Select(double.Parse), Near);
    }

    [Theory, InlineData(45, false), InlineData(26, true)]
    public async Task Missing_members_are_counted(int members, bool degraded)
    {
        var run = (await ForecastAsync([.. Gribs.Steady(1, steps: [6]), .. Gribs.Steady(1, members: members, steps: [12])])).Run;
        Assert.Equal((members, 51 - members, degraded), (run.Members, run.MissingMembers, run.Degraded));
    }

    [Fact]
    public async Task A_missing_step_makes_the_run_partial_and_its_windows_absent()
    {
        var product = await ForecastAsync(Gribs.Steady(1, steps: [6, 18, 24]));
        Assert.True(product.Run.Partial);
        Assert.Equal([12, 18], product.MissingLeadHours);
        Assert.Equal([6, 24], product.Stations[0].Windows.Select(window => window.LeadHours));
    }

    [Fact]
    public async Task The_model_is_not_applied_beyond_its_stated_range()
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        var beyond = await ForecastAsync(Gribs.Steady(1, steps: [42, 48, 54]));
        Assert.Equal([true, false], beyond.Stations[0].Windows.Select(window => window.Calibrated));
        Assert.False(beyond.Run.Calibrated);
        Assert.Contains(beyond.Run.Notes, note => note.Contains("covers 6 to 48 h"));

        foreach (var (flags, cause) in new[] { ("--window=12", "6 h windows"), ("--source=aifs-ens", "trained on ifs-ens") })
        {
            var run = (await ForecastAsync(Gribs.Steady(1), flags)).Run;
            Assert.Equal((false, null), (run.Calibrated, run.ModelVersion));
            Assert.Contains(cause, run.Notes[0]);
        }
    }

    [Fact]
    public async Task The_run_is_archived_and_a_thinner_copy_does_not_supersede_it()
    {
        await ForecastAsync(Gribs.Steady(2));
        Assert.Equal(3, (await ForecastAsync(Gribs.Steady(2, members: 3))).Run.Members);
        Assert.Equal(51, Assert.Single(await new ProductStore(Store).ManifestsAsync("ifs-ens/20260716T0000Z", Cancel)).Run.Members);
        var archived = await new RunArchive(Store).ReadAsync(new ArchiveSeries("ifs-ens", 6), null, null, Cancel).SingleAsync(Cancel);
        Assert.Equal(Enumerable.Repeat(2f, 102), archived.Windows[1].Values, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    private async Task<ForecastProduct> ForecastAsync(byte[] grib, params string[] flags)
    {
        await InStore([
            "forecast",
            Write("run.grib2", grib),
            "--stations",
            StationsAt((50, 8), (50.4, 8.3)),
            "--out",
            PathOf("out"),
            .. flags,
        ]);
        Snapshot.ConformsTo(Schema, File.ReadAllText(PathOf("out/forecast.json")));
        return Products.Read(PathOf("out"));
    }
}
