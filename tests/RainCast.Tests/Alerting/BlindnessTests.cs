using System.Net.Http.Json;
using System.Text.Json;
using RainCast.Tests.Support;

namespace RainCast.Tests.Alerting;

public sealed class BlindnessTests : Towns
{
    private const string Key = "anna-0123456789abcdef";

    [Theory]
    [InlineData("mm=20,p=0.3,mm=50", "gives mm twice")]
    [InlineData("mm=20,p=0.3,horizon=3", "no 6 h window ends within")]
    [InlineData("mm=1500,p=0.3", "more than can fall")]
    public async Task A_rule_that_is_ambiguous_or_cannot_fire_is_refused(string rule, string cause)
    {
        await Cycle(0, []);
        (await Subscribe("town", "--rule", rule)).Refused(cause);
    }

    [Fact]
    public async Task A_key_that_is_repeated_in_JSON_is_refused()
    {
        var file = Write("s.json", """{"rules": [{"thresholdMm": 20, "triggerProbability": 0.3, "ThresholdMm": 200}]}""");
        (await Subscribe("town", "--file", file)).Refused("s.json", "Duplicate");
    }

    [Fact]
    public async Task A_station_that_no_run_has_is_refused_also_without_a_table()
    {
        File.AppendAllText(Table, "X,Far away,10,100\n");
        await Cycle(0, []);
        (await Subscribe("town", "--station", "A,X", "--preset", "dwd")).Refused("No run has a forecast for the station 'X'");
        (await Subscribe("town", "--near", "10,100,50", "--preset", "dwd")).Refused("No station with a forecast");
        (await Cli("subscriptions", "add", "town", "--station", "Z", "--preset", "dwd", "--store", StorePath)).Refused("no station 'Z'");
    }

    [Fact]
    public async Task One_that_becomes_blind_shows_in_the_list_the_doctor_the_API_and_the_metric_and_keeps_its_warning()
    {
        await Subscribe("town", "--station", "A,B", "--preset", "dwd", "--owner", "anna");
        await Cycle(-6, [new("B", 30, 70)]);
        UseTowns("ACD");
        await Cycle(0, []);

        const string Spot = "has no forecast for the station(s) B";
        Assert.Equal("B", Named(Standing(await Alerts("town"))));
        Assert.Contains(Spot, (await InStore("subscriptions", "list")).Output);
        Assert.Contains(Spot, (await InStore("doctor", "--stations", Table)).Output);
        await using var worker = await Worker("--set", $"Api:Keys=anna:{Key}");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { DefaultRequestHeaders = { { "X-Api-Key", Key } } };
        var shown = await http.GetFromJsonAsync<JsonElement>($"{worker.Url}/v1/subscriptions/town", Cancel);
        Assert.Contains(Spot, shown.GetProperty("blind")[0].GetString());
        await Until(async () =>
            (await http.GetStringAsync($"{worker.Url}/metrics", Cancel)).Contains("\nraincast_blind_subscriptions{} 1")
        );
    }

    [Fact]
    public async Task A_damaged_product_shows_as_blindness_and_the_warning_follows_when_it_is_put_back()
    {
        await Cycle(0, [new("A", 30, 70)]);
        var values = Assert.Single(Directory.GetFiles(StorePath, "values.bin", SearchOption.AllDirectories));
        var sound = File.ReadAllBytes(values);
        File.WriteAllBytes(values, []);
        await Subscribe("late", "--preset", "dwd");
        Assert.Matches("BLIND: .*values.bin", (await InStore("subscriptions", "list")).Output);
        Assert.Empty(await Alerts("late"));

        File.WriteAllBytes(values, sound);
        await using var worker = await Worker();
        await Until(async () => (await Alerts("late")).Count == 1, worker.Log);
        Assert.Empty(await Store.AlertStates().BlindAsync(Cancel));
    }

    [Fact]
    public async Task A_subscription_that_vanishes_under_a_warning_is_a_fault_and_no_removal()
    {
        await Subscribe("town", "--preset", "dwd");
        await Cycle(-6, [new("B", 30, 70)]);
        File.Delete(PathOf("store/subscriptions/town.json"));
        await Cycle(0, [new("B", 30, 70)]);
        Assert.Single(await Alerts("town"));
        Assert.Contains("subscriptions/town.json is missing", (await InStore("doctor", "--stations", Table)).Output);
    }

    [Fact]
    public async Task A_lost_pointer_does_not_read_as_no_run()
    {
        await Cycle(0, []);
        Directory.Delete(PathOf("store/latest"), recursive: true);
        Assert.Matches("ok +last run +ifs-ens/", (await InStore("doctor", "--stations", Table)).Output);
    }

    [Fact]
    public async Task A_damaged_subscription_fails_the_doctor_and_its_incident_is_not_taken_for_deleted()
    {
        await Subscribe("town", "--preset", "dwd");
        await Cycle(-6, [new("B", 30, 70)]);
        File.WriteAllText(PathOf("store/subscriptions/town.json"), "{");
        Assert.Contains("subscriptions/town.json in the store is damaged", (await Cycle(0, [new("B", 30, 70)])).Errors);
        Assert.Single(await Alerts("town"));
        Assert.Equal(1, (await Cli("doctor", "--store", StorePath, "--stations", Table)).ExitCode);
    }
}
