using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

public sealed class RainExtractionTests : Scratch
{
    private static readonly (double, double)[] Places =
    [
        (50.03, 8.52),
        (47.26, 11.36),
        (52.93, -4.78),
        (19.1, 72.9),
        (-3.1, -60.1),
        (61.3, -0.1),
        (5.4, -10.2),
    ];

    [Theory]
    [InlineData("opendata/ifs-0p25-oper-tp-0-24h-20260716.grib2", 24, 1000, 1)]
    [InlineData("ens/s2s_control_2026-08-10T00Z.grib2", 6, 1, 2)]
    [InlineData("tp-grib1/data_fc.grib", 6, 1000, 7)]
    [InlineData("tp-grib1/tp_on_different_grid_resolutions.grib", 12, 1000, 2)]
    public async Task Real_files_give_ecCodes_own_nearest_values_in_mm(string name, int window, double toMm, int windows)
    {
        var file = Paths.Ecmwf(name);
        var rows = await Extract(file, StationsAt(Places), "--window", $"{window}", "--interpolation", "nearest");
        Assert.Equal(windows * Places.Length, rows.Count);
        foreach (var (index, (latitude, longitude)) in Places.Index())
        {
            var totals = Tool.Run(
                    "grib_get",
                    "-w",
                    "shortName=tp",
                    "-F",
                    "%.10g",
                    "-p",
                    "dataDate,endStep",
                    "-l",
                    $"{latitude},{longitude},1",
                    file
                )
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .ToDictionary(cells => (cells[0], double.Parse(cells[1])), cells => double.Parse(cells[2]) * toMm);
            foreach (var row in rows.Where(row => row["station_id"] == $"S{index}"))
            {
                var (date, lead) = (row["run_time"][..10].Replace("-", ""), row.Number("lead_hours"));
                Assert.Equal(Math.Max(0, totals[(date, lead)] - totals.GetValueOrDefault((date, lead - window))), row.Number("tp_0"), 1e-4);
            }
        }

        Assert.Contains(rows, row => row.Number("tp_0") > 0.3);
    }

    [Fact]
    public async Task Bilinear_weights_ecCodes_four_points_of_the_real_field()
    {
        var file = Paths.Ecmwf("opendata/ifs-0p25-oper-tp-0-24h-20260716.grib2");
        double At(double latitude, double longitude) =>
            1000 * double.Parse(Tool.Run("grib_get", "-F", "%.10g", "-l", $"{latitude},{longitude},1", file));
        var expected = 0.6 * (0.4 * At(19, 72.75) + 0.6 * At(19, 73)) + 0.4 * (0.4 * At(19.25, 72.75) + 0.6 * At(19.25, 73));
        Assert.True(expected > 1);
        Assert.Equal(expected, Assert.Single(await Extract(file, StationsAt((19.1, 72.9)), "--window", "24")).Number("tp_0"), 1e-4);
    }

    [Fact]
    public async Task Members_and_steps_may_come_in_any_order_and_windows_may_span_steps()
    {
        var file = Write(
            "run",
            [
                .. Gribs.Run(Gribs.RunTime, 2, [18, 3, 6, 12], (member, step) => member * step, firstMember: 1),
                .. Gribs.Steady(1, members: 1, steps: [12, 18, 6]),
            ]
        );
        var rows = await Extract(file, StationsAt((50.5, 8.5)), "--window", "12");
        Assert.Equal(["12", "18"], rows.Select(row => row["lead_hours"]));
        Assert.All(rows, row =>
            Assert.Equal([2, 12, 24], new[] { "tp_0", "tp_1", "tp_2" }.Select(column => Math.Round(row.Number(column), 3)))
        );
    }

    [Fact]
    public async Task A_total_that_falls_beyond_its_packing_is_refused()
    {
        var file = Write("falling.grib2", Gribs.Run(Gribs.RunTime, 1, [6, 12], (_, step) => step == 6 ? 5 : 4.9));
        (await TryExtract(file, StationsAt((50, 8)))).Refused("falling.grib2", "totals fall");
    }

    [Fact]
    public async Task Another_predictor_is_taken_at_the_windows_end()
    {
        var file = Paths.Ecmwf("tp-grib1/data_fc.grib");
        var rows = await Extract(file, StationsAt((50, 8)), "--variables", "tp,t850");
        var expected = Tool.Run("grib_get", "-w", "shortName=t,level=850,step=12", "-F", "%.8g", "-l", "50,8,1", file);
        Assert.Equal(double.Parse(expected), rows.Single(row => row["lead_hours"] == "12").Number("t850_0"), 1e-4);
        (await TryExtract(file, PathOf("stations.csv"), "--variables", "tp,t")).Refused("several levels");
        (await TryExtract(file, PathOf("stations.csv"), "--variables", "tp,2t")).Refused("holds no 2t");
    }

    [Fact]
    public async Task Bad_files_are_refused_by_name_and_leave_the_output_alone()
    {
        var (stations, good) = (StationsAt((50, 8)), Gribs.Steady(1, members: 2));
        Write("out.csv", "earlier");
        (await TryExtract(Write("cut.grib2", good[..^20]), stations)).Refused("cut.grib2", "message 4", "truncated");
        (await TryExtract(Write("page.grib2", "<html>503</html>"), stations)).Refused("page.grib2", "GRIB");
        (await TryExtract(Write("empty", ""), stations)).Refused("empty");
        (await TryExtract(PathOf("absent"), stations)).Refused("absent", "no such file");
        (await TryExtract(Write("hole", [.. good, .. new byte[10_000], .. good]), stations)).Refused("hole", "damaged");
        (await TryExtract(Write("good", good), stations, "--window", "24")).Refused("good", "no 24 h window");
        (await TryExtract(Write("twice", [.. good, .. Gribs.Steady(2, members: 2)]), stations)).Refused("twice", "other values");
        (await TryExtract(PathOf("good"), stations, "--interpolation", "cubic")).Refused("nearest");
        (await TryExtract(PathOf("good"), stations, "--windw", "6")).Refused("--windw");
        Assert.Equal("earlier", File.ReadAllText(PathOf("out.csv")));
    }
}
