using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using RainCast.Simulation;
using RainCast.Tests.Support;

namespace RainCast.Tests.Web;

/// <summary>In headless Chromium. The screenshots are left in artifacts/screenshots.</summary>
public sealed class PageTests : Scratch
{
    [Fact]
    public async Task The_demo_warns_of_its_storm_beats_the_raw_ensemble_and_serves_a_page_that_says_it_is_simulated()
    {
        await using var demo = new RunningCommand("demo", "--serve", "--store", StorePath, "--urls", "http://127.0.0.1:0");
        await demo.LoggedAsync("The map is at", patienceSeconds: 400);
        double Crps(string method) => double.Parse(Regex.Match(demo.Log(), $@"\n{method} +(\S+)").Groups[1].Value);
        Assert.True(Crps("raincast") < 0.8 * Crps("raw"), demo.Log());
        Assert.Contains("ALERT raised for rhine-valley: [SIMULATED]", demo.Log());
        Assert.Contains("Verdict: Better than the raw ensemble", demo.Log());
        Assert.DoesNotContain("epoch", demo.Log());

        Assert.All(Look(demo.Url, "demo", stations: 100), text =>
        {
            Assert.All(
                ["Simulated. This weather is made up.", "rain warning", "Calibrated rain in 6 h", "Raw ensemble, 51 members", "ECMWF"],
                words => Assert.Contains(words, text)
            );
            Assert.Matches(@"Red rain warning.+\s*\(rhine-valley\)", text);
            // The page opens at the wettest station, which may lie outside the valley.
            Assert.Matches(@"Red warning \((rhine-valley|default)\)[\s\S]+Fallen from .+ to now: ", text);
            Assert.DoesNotMatch("Stale|Uncalibrated|Partial|Case study|Blind|Warnings unknown", text);
        });
        Assert.Equal("Exercise", Assert.Single(Cap.Messages(StorePath, "rhine-valley")).Text("status"));
    }

    [Fact]
    public async Task A_bad_run_gets_its_banners_and_names_stay_text()
    {
        var stations = Write("s.csv", "id,name,lat,lon\n<b>,<script>alert(1)</script>,50,8\nz,=1+1,51,9\n3,Outside,45,2\n");
        // Step 66 is missing.
        int[] steps = [6, 12, 18, 24, 30, 36, 42, 48, 54, 60, 72];
        var run = Gribs.Run(Gribs.RunTime, 51, steps, (member, step) => step >= 54 && member < 30 ? 22 : 0);
        await InStore("forecast", Write("run", run), "--stations", stations);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        Assert.All(Look(worker.Url, "faults", stations: 3), text =>
        {
            Assert.All(["Stale.", "Partial.", "Uncalibrated.", "for <script>alert(1)</script>", "z =1+1"], words =>
                Assert.Contains(words, text)
            );
            Assert.All(["Case study.", "Yellow warning in a case study", "to run time: unknown."], words => Assert.Contains(words, text));
        });
    }

    [Fact]
    public async Task A_record_storm_is_marked_as_beyond_training_and_the_page_says_why()
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        int[] steps = [6, 12, 18, 24, 30, 36, 42, 48];
        var run = Gribs.Run(RecentRunTime(), 51, steps, (member, step) => step / 3.0 + (step >= 30 ? 100 + 2 * member : 0));
        await InStore("forecast", Write("run", run), "--stations", StationsAt((50, 7), (51, 9), (49, 8)));
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        string[] expected = ["Beyond training. At 3 of 3", "[BEYOND TRAINING] Red", "(beyond training)", "tinted. The ensemble here or"];
        Assert.All(Look(worker.Url, "beyond", stations: 3), text => Assert.All(expected, words => Assert.Contains(words, text)));
    }

    [Fact]
    public async Task A_rule_that_the_run_cannot_judge_gets_a_banner_and_no_all_clear()
    {
        var run = Gribs.Run(RecentRunTime(), 51, [6, 12, 18, 24], (_, step) => step < 24 ? 0 : 25);
        var rules = "Alerts:DefaultRules=window=9,mm=100,p=0.2,level=red";
        await InStore("forecast", Write("run", run), "--stations", StationsAt((50, 7), (51, 9)), "--set", rules);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath, "--set", rules);
        Assert.All(Look(worker.Url, "blind", stations: 2), text =>
        {
            Assert.Matches("Blind\\. .*cannot fire", text);
            Assert.Contains("No warning, but that is no all-clear", text);
        });
    }

    [Fact]
    public async Task Each_station_shows_its_own_level_and_fallen_rain_and_no_mishap_reads_as_an_all_clear()
    {
        var runTime = RecentRunTime();
        await PublishStormAsync(runTime);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        Assert.All(Look(worker.Url, "storm", stations: 4), text => Assert.DoesNotMatch("Stale|Case study|Blind|Warnings", text));

        var output = Tool.Node(Paths.InTests("Web/read-warnings.cjs"), worker.Url, ScreenshotFolder("storm"));
        var readings = JsonSerializer.Deserialize<Dictionary<string, Reading>>(output, JsonSerializerOptions.Web);
        AssertLevels(readings["withBrowserClockAhead"], runTime);
        AssertFallen(readings["withBrowserClockAhead"]);
        Assert.Equal(["yellow", "none", "none", "none"], readings["afterTheRedPeriod"].Signs);
        AssertAlertsUnknown(readings["withAlertsNeverHeard"], signs: ["none", "none", "none", "none"]);
        AssertAlertsUnknown(readings["withAlertsLost"], signs: ["red", "orange", "yellow", "none"]);
        Assert.All(readings["withFallenLost"].Stations, station =>
        {
            Assert.Contains("unknown. It could not be fetched.", station.Fallen);
            Assert.Equal(["unknown"], station.Bars);
        });

        var old = readings["withOldAlerts"];
        Assert.Equal(["red", "red", "none", "none"], old.Signs);
        Assert.Contains("Warnings incomplete.", old.Banners);
        Assert.StartsWith("Warning level unknown.", old.Stations[2].Warning);
    }

    private static void AssertLevels(Reading reading, DateTime runTime)
    {
        // The browser may write "Sept", and adds the year around New Year.
        string At(int lead) => string.Format(CultureInfo.InvariantCulture, @"{0:ddd d MMM}\w*( \d+)? {0:HH:mm}", runTime.AddHours(lead));
        Assert.Equal(["red", "orange", "yellow", "none"], reading.Signs);
        Assert.Distinct(reading.Stations.Select(station => station.Outline));
        Assert.Contains("Risk of more than 60 mm in 6 h.", reading.Stations[0].Warning);
        Assert.Matches($"Red: {At(30)} to {At(36)}", reading.Stations[0].Warning);
        Assert.Matches($"Yellow or above: {At(30)} to {At(42)}", reading.Stations[0].Warning);
        Assert.Matches($"Orange: {At(30)} to {At(36)}", reading.Stations[1].Warning);
        Assert.StartsWith("Yellow warning", reading.Stations[2].Warning);
        Assert.Equal("No warning.", reading.Stations[3].Warning);
    }

    // Of the 72 h before the run, the gauge knows 12 and the earlier run 12. The window in progress is unknown too.
    private static void AssertFallen(Reading reading)
    {
        var gauged = reading.Stations[0];
        Assert.Matches(@"18 mm in 3[06] h \(12 mm measured, 6 mm estimated from forecasts\), and (4[89]|5\d) h unknown", gauged.Fallen);
        Assert.Equal(["gauge", "gauge", "forecast", "forecast", "gauge"], gauged.Bars.Where(bar => bar != "unknown").Take(5));
        Assert.Contains("unknown", gauged.Bars);
        Assert.Equal("now", gauged.Moment);

        var ungauged = reading.Stations[3];
        Assert.Matches(@"to now: 6 mm in (18|24) h \(estimated from forecasts\)", ungauged.Fallen);
        Assert.DoesNotContain("gauge", ungauged.Bars);
    }

    private static void AssertAlertsUnknown(Reading reading, string[] signs)
    {
        Assert.Contains("Warnings unknown.", reading.Banners);
        Assert.StartsWith("Unknown.", reading.Alerts);
        Assert.All(reading.Stations, station => Assert.StartsWith("Warning level unknown.", station.Warning));
        Assert.Equal(signs, reading.Signs);
    }

    /// <summary>Six to twelve hours ago, so that the run is live and its first window is past.</summary>
    private static DateTime RecentRunTime() => Gribs.LastCycle.AddHours(-6);

    /// <summary>Red, orange, yellow and nothing from west to east, after an earlier run's rain and three readings at S0.</summary>
    private async Task PublishStormAsync(DateTime runTime)
    {
        var stations = StationsAt((50, 6), (50, 7), (50, 8), (50, 9));
        await InStore("forecast", Write("earlier", Gribs.Steady(3, runTime.AddHours(-12))), "--stations", stations);

        string Row(int endHour, double mm) => $"S0,{runTime.AddHours(endHour):s}Z,6,{mm}\n";
        var gauges = "station_id,end_time,window_hours,observed_mm\n" + Row(-18, 7) + Row(-12, 0) + Row(6, 5);
        await InStore("import", "observations", Write("gauges.csv", gauges));
        await InStore("forecast", Write("storm", StormRun(runTime)), "--stations", stations);
    }

    private static byte[] StormRun(DateTime runTime)
    {
        // Totals since the run time, by the grid's column. The first column has 25 mm more in the window after the peak.
        double[] TotalsMm(int step) =>
            step switch
            {
                < 36 => [0, 0, 0, 0, 0],
                36 => [70, 40, 25, 0, 0],
                _ => [95, 40, 25, 0, 0],
            };

        using var writer = new RainGribWriter(runTime, Gribs.Grid, experiment: "0001");
        var file = new List<byte>();
        for (var step = 6; step <= 60; step += 6)
        {
            double[] field = [.. Enumerable.Repeat(TotalsMm(step), Gribs.Grid.Rows).SelectMany(row => row)];
            for (var member = 0; member < 51; member++)
                file.AddRange(writer.Message(member, step, field));
        }

        return [.. file];
    }

    private static string ScreenshotFolder(string name) =>
        Directory.CreateDirectory(Path.Combine(Paths.Repository, "artifacts/screenshots", name)).FullName;

    private static List<string> Look(string url, string name, int stations)
    {
        var folder = ScreenshotFolder(name);
        var views = JsonSerializer.Deserialize<View[]>(
            Tool.Node(Paths.InTests("Web/look-at-page.cjs"), url, folder),
            JsonSerializerOptions.Web
        );
        Assert.Equal(2, views.Length);
        Assert.All(views, view =>
        {
            Assert.Empty(view.Faults);
            Assert.Equal(
                view with
                {
                    SliderRecolours = true,
                    ClickChooses = true,
                    Overflows = false,
                    Scripts = 1,
                    Dots = stations,
                    HasCoast = true,
                },
                view
            );
        });
        return [.. views.Select(view => view.Text)];
    }

    private sealed record StationReading(string Sign, string Outline, string Warning, string Fallen, string[] Bars, string Moment);

    private sealed record Reading(string Banners, string Alerts, StationReading[] Stations)
    {
        public IEnumerable<string> Signs => Stations.Select(station => station.Sign);
    }

    private sealed record View(
        string[] Faults,
        string Text,
        bool SliderRecolours,
        bool ClickChooses,
        bool Overflows,
        int Scripts,
        int Dots,
        bool HasCoast
    );
}
