using RainCast.Simulation;
using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

public sealed class GridTests : Scratch
{
    [Theory]
    [InlineData("grids/O32_global.grib1", "2t", -89.9, 89.9, -180, 180)]
    [InlineData("grids/O32_global.grib2", "t", -89.9, 89.9, -180, 180)]
    [InlineData("grids/reduced_gg_N48.grib", "10u", -89.9, 89.9, -180, 180)]
    [InlineData("grids/2t-reduced-subarea.grib", "2t", 34, 73, -26, 44)]
    [InlineData("grids/rgg_small_subarea.grib", "z", 84.9, 86, 38, 44)]
    [InlineData("grids/scanning_mode_64.grib", "skt", -80, 80, -180, 180)]
    [InlineData("ens/hdate.grib", "2t", -80, 80, -180, 180)]
    [InlineData("opendata/ifs-0p25-oper-2t-20260630.grib2", "2t", -80, 80, -180, 180)]
    public async Task The_nearest_point_is_the_nearest_of_those_that_ecCodes_lists(
        string name,
        string variable,
        double south,
        double north,
        double west,
        double east
    )
    {
        var (file, random) = (Paths.Ecmwf(name), new Random(1));
        // This file holds cell areas under the name of a temperature.
        if (variable == "z")
            file = Write("areas", File.ReadAllBytes(file).Changed(message => message.Set("paramId", 129)));
        var places = Enumerable
            .Range(0, 25)
            .Select(_ => (double.Lerp(south, north, random.NextDouble()), double.Lerp(west, east, random.NextDouble())))
            .ToArray();
        var points = Tool.Run("grib_get_data", "-L", "%.6f %.6f", file)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), double.Parse))
            .ToLookup(point => Math.Round(point[0] / 6));
        var extracted = places.Zip(await Extract(file, StationsAt(places), "--variables", variable, "--interpolation", "nearest"));
        foreach (var ((latitude, longitude), row) in extracted)
        {
            var nearby = Enumerable.Range(-1, 3).SelectMany(band => points[Math.Round(latitude / 6) + band]);
            var nearest = nearby.MinBy(point => RainCast.Core.Stations.Geodesic.SphereKm(latitude, longitude, point[0], point[1]))[2];
            Assert.Equal(nearest, double.Parse(row.Values.Last()), 1e-6 * Math.Abs(nearest));
        }
    }

    [Fact]
    public async Task Alternating_rows_are_turned_round()
    {
        // ecCodes 2.28 lists these rows unturned, and so puts Italy's 302 K on every second row of the Atlantic.
        var rows = await Extract(
            Paths.Ecmwf("grids/alternate-scanning.grib"),
            StationsAt((41, -10), (40.9, -10), (40.8, -10), (40.7, -10)),
            "--variables",
            "2t"
        );
        Assert.All(rows, row => Assert.InRange(row.Number("2t_0"), 292, 294));
    }

    [Theory, InlineData("O640"), InlineData("O1280")]
    public async Task Large_octahedral_grids_reach_the_poles(string name) =>
        Assert.All(
            await Extract(Paths.Ecmwf($"grids/{name}.grib1"), StationsAt((90, 0), (-90, 10), (0, -0.01)), "--variables", "pts"),
            row => Assert.Equal(0, row.Number("pts_0"))
        );

    [Theory]
    [InlineData("iScansNegatively")]
    [InlineData("jScansPositively")]
    [InlineData("jPointsAreConsecutive")]
    public async Task Bilinear_is_exact_for_a_plane_in_any_scanning_mode(string flag)
    {
        var (westward, northward, byColumn) = (flag[0] == 'i', flag == "jScansPositively", flag == "jPointsAreConsecutive");
        double[] metres =
        [
            .. Enumerable
                .Range(0, 25)
                .Select(i => byColumn ? (Row: i % 5, Column: i / 5) : (Row: i / 5, Column: i % 5))
                .Select(at => ((northward ? 48 + at.Row : 52 - at.Row) + 3.0 * (westward ? 10 - at.Column : 6 + at.Column)) / 1000),
        ];
        var message = Gribs
            .Field(6, (_, _) => 1)
            .Changed(handle =>
                handle
                    .Set(flag, 1)
                    .Set("latitudeOfFirstGridPointInDegrees", northward ? 48.0 : 52)
                    .Set("latitudeOfLastGridPointInDegrees", northward ? 52.0 : 48)
                    .Set("longitudeOfFirstGridPointInDegrees", westward ? 10.0 : 6)
                    .Set("longitudeOfLastGridPointInDegrees", westward ? 6.0 : 10)
                    .Set("bitsPerValue", 16)
                    .Set("values", metres)
            );
        var rows = await Extract(Write("run", message), StationsAt((48.3, 9.6), (52, 6)));
        Assert.Equal([77.1, 70], rows.Select(row => Math.Round(row.Number("tp_0"), 2)));
    }

    [Fact]
    public async Task A_station_outside_the_grid_is_reported_and_left_empty()
    {
        var file = Write("run", Gribs.Steady(3, members: 1, steps: [6]));
        var outcome = (
            await TryExtract(file, StationsAt((50, 8), (52.01, 8), (50, 10.01), (50, -172)), "--interpolation", "nearest")
        ).Succeeded();
        Assert.Contains("left empty: S1, S2, S3", outcome.Errors);
        Assert.Equal([3, double.NaN, double.NaN, double.NaN], Rows(PathOf("out.csv")).Select(row => Math.Round(row.Number("tp_0"), 4)));

        await InStore("forecast", file, "--stations", PathOf("stations.csv"), "--out", Folder);
        Assert.Equal([1, 0, 0, 0], Products.Read(Folder).Stations.Select(station => station.Windows.Count));
        Assert.Contains(Products.Read(Folder).Run.Notes, note => note.Contains("outside the grid") && note.Contains("S1"));
        (await TryExtract(file, StationsAt((8, 50)))).Refused("outside the grid", "swapped");
    }

    [Fact]
    public async Task A_point_that_the_bitmap_leaves_out_is_missing()
    {
        var file = Paths.Ecmwf("grids/fields_with_missing_values.grib");
        var rows = await Extract(file, StationsAt((50, 10), (30, -40)), "--variables", "2t", "--run-time", "2017-10-18T00:00Z");
        Assert.Equal(
            [double.Parse(Tool.Run("grib_get", "-w", "dataTime=0", "-F", "%.7g", "-l", "50,10,1", file)), double.NaN],
            rows.Select(row => Math.Round(row.Number("2t_0"), 4))
        );
    }

    [Fact]
    public async Task A_dissemination_file_of_two_areas_and_editions_serves_stations_in_both()
    {
        var file = Paths.Ecmwf("grids/dissemination_multiarea.grib");
        double In(int columns, string place) =>
            double.Parse(Tool.Run("grib_get", "-w", $"shortName=2t,Ni={columns}", "-F", "%.8g", "-l", $"{place},1", file));
        var rows = await Extract(file, StationsAt((52, -1.5), (25, 75)), "--variables", "2t");
        Assert.Equal([In(151, "52,-1.5"), In(111, "25,75")], rows.Select(row => row.Number("2t_0")), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("ens/ens_50.grib", "z850", 51)]
    [InlineData("ens/ens_storm.grib", "10fg3", 51)]
    [InlineData("ens/wgust_ens.grib", "10fg6", 50)]
    [InlineData("ens/era5-levels-members.grib", "t500", 10)]
    [InlineData("opendata/aifs-ens-cf-t500.grib2", "t500", 1)]
    public async Task Each_member_has_its_own_column(string name, string variable, int members)
    {
        var row = (await Extract(Paths.Ecmwf(name), StationsAt((60, 0)), "--variables", variable, "--interpolation", "nearest"))[0];
        var filter =
            $"number={(members == 1 ? 0 : 7)},endStep={row["lead_hours"]}"
            + (variable[0] == '1' ? "" : $",shortName={variable[0]},level={variable[1..]}");
        var expected = double.Parse(Tool.Run("grib_get", "-w", filter, "-F", "%.8g", "-l", "60,0,1", Paths.Ecmwf(name)).Split()[0]);
        Assert.Equal(members, row.Count - 5);
        Assert.Equal(expected, row.Number($"{variable}_{(members == 1 ? 0 : 7)}"), 1e-2);
    }

    [Fact]
    public async Task A_reforecast_is_dated_by_its_own_year()
    {
        var file = Paths.Ecmwf("ens/hdate.grib");
        var row = Assert.Single(await Extract(file, StationsAt((50, 10)), "--variables", "2t"));
        Assert.Equal(Tool.Run("grib_get", "-p", "dataDate", file).Trim(), row["run_time"][..10].Replace("-", ""));
        Assert.Contains("2t_2", row.Keys);
    }

    [Theory]
    [InlineData("grids/spherical_harmonics.grib", "z500", "spectral")]
    [InlineData("grids/rgg_small_subarea.grib", "2t", "physically impossible")]
    [InlineData("ens/enfo-em.grib", "2t", "ensemble mean")]
    [InlineData("opendata/20250912120000-0h-oper-fc.msg90.grib2", "tp", "It holds: tprate")]
    [InlineData("opendata/20240101000000-0h-oper-fc.first10.grib2", "tp", "no 6 h window")]
    public async Task What_cannot_be_used_is_refused_by_name(string name, string variable, string cause) =>
        (await TryExtract(Paths.Ecmwf(name), StationsAt((50, 0), (85, 40)), "--variables", variable)).Refused(
            Path.GetFileName(name),
            cause
        );

    [Theory, InlineData("grid_ieee"), InlineData("grid_second_order"), InlineData("grid_jpeg")]
    public async Task Other_packings_go_through_ecCodes(string packing)
    {
        var ccsds = Write("ccsds", Gribs.Field(6, (latitude, longitude) => latitude + longitude, new LatLonGrid(55, 0, 40, 40, 0.25)));
        Tool.Run("grib_set", "-r", "-s", "packingType=grid_simple", ccsds, PathOf("simple"));
        Tool.Run("grib_set", "-r", "-s", $"packingType={packing}", PathOf("simple"), PathOf("run"));
        Assert.Equal(packing, Tool.Run("grib_get", "-p", "packingType", PathOf("run")).Trim());
        Assert.Equal(58.2, Assert.Single(await Extract(PathOf("run"), StationsAt((50.1, 8.1)))).Number("tp_0"), 0.01);
    }

    [Fact]
    public async Task Input_past_a_limit_is_refused_before_it_is_read()
    {
        var (stations, message) = (StationsAt((50, 8)), Gribs.Field(6, (_, _) => 1));
        (await TryExtract(Write("huge", [.. message[..11], 1, .. message[12..]]), stations)).Refused("limit of 128 MB");
        var wide = message.Changed(handle => handle.Set("Ni", 60_000).Set("Nj", 60_000).Set("numberOfDataPoints", 3_600_000_000));
        (await TryExtract(Write("wide", wide), stations)).Refused("limit is 30000000");
        (await TryExtract(PathOf("wide"), StationsAt([.. Enumerable.Repeat((50.0, 8.0), 5001)]))).Refused("limit of 5000");
    }
}
