using System.Text.Json;
using System.Text.RegularExpressions;
using RainCast.Tests.Alerting;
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

        Assert.All(Look(demo.Url, "demo", stations: 100), text =>
        {
            Assert.All(
                ["Simulated. This weather is made up.", "rain warning", "Calibrated rain in 6 h", "Raw ensemble, 51 members", "ECMWF"],
                words => Assert.Contains(words, text)
            );
            Assert.DoesNotMatch("Stale|Uncalibrated|Partial", text);
        });
        Assert.Equal("Exercise", Assert.Single(Cap.Messages(StorePath, "rhine-valley")).Text("status"));
    }

    [Fact]
    public async Task A_bad_run_gets_its_banners_and_names_stay_text()
    {
        var stations = Write("s.csv", "id,name,lat,lon\n<b>,<script>alert(1)</script>,50,8\n2,=1+1,51,9\n3,Outside,45,2\n");
        var run = StormStoryTests.StormRun(0, 30, 22);
        await InStore("forecast", Write("run", [.. run, .. Gribs.Run(Gribs.LastCycle.AddHours(-24), 51, [72], (_, _) => 30)]), "--stations", stations);
        await using var worker = await RunningCommand.WorkerAsync("--store", StorePath);
        Assert.All(Look(worker.Url, "faults", stations: 3), text =>
            Assert.All(["Stale.", "Partial.", "Uncalibrated.", "at <script>alert(1)</script>", "2 =1+1"], words =>
                Assert.Contains(words, text)
            )
        );
    }

    private static List<string> Look(string url, string name, int stations)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Paths.Repository, "artifacts/screenshots", name)).FullName;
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
