namespace RainCast.Tests.Alerting.Histories;

/// <summary>The promises of docs/alerts.md, over generated histories. Set TEST_HISTORIES to try more of them.</summary>
public sealed class HistoryTests(ITestOutputHelper output)
{
    private const int LeastOfEachKind = 5;

    private static readonly Dictionary<string, string> Kinds = new()
    {
        ["storm"] = "moves,shifts,jumps,splits,merges,stalls,fades,goes",
        ["run"] = "short,partial,degraded,late,lost,repeated,revised,with other stations,with a blank station,with lost members",
        ["delivered"] = "twice,out of order",
        ["sent"] = "raised,updated,forecast-fell,model-changed,less-has-fallen,source-stopped,time-passed,rain-over,merged,"
            + "subscription-changed,subscription-removed",
        ["change"] = "new-places,graver,earlier,later,longer,shorter,milder,over,merged,restated,measured,stronger,weaker,model-changed",
        ["checked"] = "at its trigger,held,unanswered,window,total,any station,within,silence,all dry,all-clear,grounds,measured,alone,"
            + "figures,measured figures,calibrated product,raw product",
        ["reading of"] = "1 minutes,10 minutes,60 minutes,360 minutes,1440 minutes",
        ["windows of"] = "3 h,6 h,24 h",
        [""] = "second source,promotion,damaged blob,restore,restore with no restating",
    };

    [Fact]
    public void A_client_that_follows_the_docs_knows_what_it_must_and_hears_no_more()
    {
        var histories = int.TryParse(Environment.GetEnvironmentVariable("TEST_HISTORIES"), out var asked) ? asked : 600;
        var tally = new Tally();
        List<(int Seed, Failure Failure)> failures = [];
        for (var seed = 0; seed < histories; seed++)
        {
            if (Failure.Of(HistoryGenerator.Generate(seed, tally), tally) is { } failure)
                failures.Add((seed, failure));
        }

        output.WriteLine(tally.ToString());
        var examples = failures.GroupBy(one => one.Failure.Promise).Select(alike => Explain([.. alike]));
        Assert.True(failures.Count == 0, string.Join("\n\n", examples));
        var kinds = Kinds.SelectMany(group => group.Value.Split(',').Select(kind => $"{group.Key} {kind}".Trim()));
        Assert.All(kinds, kind => Assert.True(tally[kind] >= LeastOfEachKind, $"'{kind}' was reached {tally[kind]} times."));
    }

    private static string Explain(List<(int Seed, Failure Failure)> alike) =>
        $"Seed {alike[0].Seed}, one of {alike.Count}: {alike[0].Failure.Reduced()}";
}
