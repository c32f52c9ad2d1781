using System.Text.Json;
using RainCast.Alerting.Subscriptions;
using RainCast.Core.Stations;
using RainCast.Tests.Support;
using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting;

public sealed class SubscriptionTests : Scratch
{
    private static readonly Station[] Stations =
    [
        new("in", "", 50.5, 8.2, null),
        new("hole", "", 51, 9, null),
        new("edge", "", 50, 9, null),
        new("out", "", 53, 9, null),
        new("fiji", "", -17, -179.9, null),
    ];

    [Theory]
    [InlineData(
        """{"area": {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[8,50],[10,50],[10,52],[8,52],[8,50]], [[8.5,50.7],[9.5,50.7],[9,51.5],[8.5,50.7]]]}}}""",
        "in edge"
    )]
    [InlineData("""{"near": {"latitude": -17, "longitude": 179.9, "radiusKm": 22}, "stations": ["out"]}""", "out fiji")]
    [InlineData("""{"near": {"latitude": -17, "longitude": 179.9, "radiusKm": 21}}""", "")]
    [InlineData("{}", "in hole edge out fiji")]
    public void Stations_are_chosen_by_id_radius_and_polygon(string json, string chosen) =>
        Assert.Equal(chosen, string.Join(' ', Subscription.Parse(json, "test").Select(Stations).Select(place => Stations[place].Id)));

    [Theory]
    [InlineData("""{"id": "a", "rules": [{"thresholdMm": 20, "trigerProbability": 0.3}]}""", "trigerProbability")]
    [InlineData("""{"id": "a", "rules": [{"thresholdMm": 20, "triggerProbability": 30}]}""", "from 0.005 to 1")]
    [InlineData("""{"id": "a", "rules": [{"thresholdMm": 20, "triggerProbability": 0.3, "clearProbability": 0.3}]}""", "below its trigger")]
    [InlineData("""{"id": "a", "rules": [{"windowHours": 24.5, "thresholdMm": 20, "triggerProbability": 0.3}]}""", "whole number")]
    [InlineData("""{"id": "../a", "preset": "dwd"}""", "small letters")]
    [InlineData("""{"id": "a"}""", "needs a preset")]
    [InlineData("""{"id": "a", "preset": "dwd", "stations": ["S9"]}""", "no station 'S9'")]
    [InlineData(
        """{"id": "a", "preset": "dwd", "area": {"type": "Polygon", "coordinates": [[[49,7],[51,7],[50,9]]]}}""",
        "longitude first"
    )]
    [InlineData("""{"id": "a", "preset": "dwd", "area": {"type": "Point", "coordinates": [8,50]}}""", "not a GeoJSON Polygon")]
    [InlineData("""{"id": "a", "preset": "dwd", "webhook": {"url": "file:///etc/passwd"}}""", "http or https")]
    [InlineData("{\"id\":\n\"a\" \"preset\"}", "s.json, line 2")]
    public async Task One_that_would_be_silent_or_wrong_is_refused(string json, string cause) =>
        (
            await Cli("subscriptions", "add", "--file", Write("s.json", json), "--stations", StationsAt((50, 8)), "--store", StorePath)
        ).Refused(cause);

    [Fact]
    public async Task A_file_in_a_code_page_is_warned_of_unless_it_is_named_and_a_fault_names_the_file()
    {
        byte[] townInCyrillic = [0xC3, 0xF0, 0xE0, 0xE4];
        var file = Write("s.json", [.. "{\"preset\": \"dwd\", \"name\": \""u8, .. townInCyrillic, .. "\"}"u8]);
        Assert.Contains("s.json is not UTF-8", (await InStore("subscriptions", "add", "guessed", "--file", file)).Errors);
        await InStore("subscriptions", "add", "named", "--file", file, "--encoding", "windows-1251");
        Assert.Equal("Град", (await InStore("subscriptions", "show", "named")).Json.GetProperty("name").GetString());
        (await Cli("subscriptions", "add", "--file", file, "--store", StorePath)).Refused("s.json: A subscription's id");
    }

    [Fact]
    public void A_whole_number_may_have_a_decimal_point()
    {
        var subscription = Subscription.Parse(
            """{"rules": [{"windowHours": 24.0, "thresholdMm": 20, "triggerProbability": 0.3}]}""",
            "test"
        );
        Assert.Equal(24, subscription.Rules[0].WindowHours);
    }

    [Fact]
    public async Task The_secret_is_shown_once_and_an_id_is_not_overwritten_by_accident()
    {
        string[] add =
        [
            "subscriptions",
            "add",
            "town",
            "--near",
            "50,8,30",
            "--rule",
            "window=24,mm=50,p=0.3,level=red",
            "--webhook",
            "https://example.org/hush",
        ];
        Assert.Contains("whsec_", (await InStore(add)).Output);
        (await Cli([.. add, "--store", StorePath])).Refused("--replace");
        Assert.DoesNotContain("whsec_", (await InStore([.. add, "--replace"])).Output);
        Assert.DoesNotMatch(
            "whsec_|hush",
            (await InStore("subscriptions", "list", "--json")).Output + (await InStore("subscriptions", "show", "town")).Output
        );
        await InStore("subscriptions", "remove", "town");
        Assert.Equal(0, (await InStore("subscriptions", "list", "--json")).Json.GetArrayLength());
    }

    [Fact]
    public async Task A_backtest_counts_as_by_hand_and_leaves_out_unobserved_totals()
    {
        (string Observed, int WetMembers)[] days = [("15", 3), ("15", 1), ("1", 2), ("1", 0), ("", 4)];
        var rows = days.SelectMany(
            (day, i) =>
                new[] { 6, 12 }.Select(lead =>
                    $"S0,2024-01-0{i + 1},{lead},6,{day.Observed},{string.Join(',', Enumerable.Range(0, 4).Select(member => member < day.WetMembers ? 12 : 0))}"
                )
        );
        await InStore(
            "import",
            "table",
            Write("t.csv", string.Join('\n', rows.Prepend("station_id,run_time,lead_hours,window_hours,observed_mm,tp_0,tp_1,tp_2,tp_3"))),
            "--stations",
            StationsAt((50, 8))
        );
        await InStore("subscriptions", "add", "town", "--rule", "window=12,mm=20,p=0.4");
        var table = (await InStore("subscriptions", "backtest", "town", "--json")).Json.Deserialize<BacktestRow[]>(
            JsonSerializerOptions.Web
        );
        (long, long, long, long) At(double trigger) =>
            table
                .Where(row => row.TriggerProbability == trigger)
                .Select(row => (row.Hits, row.Misses, row.FalseAlarms, row.CorrectNegatives))
                .Single();
        Assert.Equal([(2, 0, 1, 1), (1, 1, 1, 1), (1, 1, 0, 2)], new[] { 0.2, 0.4, 0.7 }.Select(At));
    }
}
