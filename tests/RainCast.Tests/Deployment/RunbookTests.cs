using System.Diagnostics;
using System.Text.RegularExpressions;
using RainCast.Cli;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment;

public sealed class RunbookTests(Servers servers) : Scratch
{
    private static IEnumerable<string> Runbooks =>
        Directory.GetFiles(Paths.InRepository("runbooks")).Where(path => Path.GetFileName(path) != "README.md");

    [Fact]
    public async Task The_retrain_and_rollback_runbooks_work_as_written()
    {
        var (container, broker) = (servers.NewContainer(), servers.NewBroker());
        var store = new StoreOptions { Store = container }.Open();
        await SmallModel.Trained.PromoteInAsync(store);
        await new SimulatedArchive(store, stations: 30).AddDaysAsync(200, new(RainFactor: 0.35));
        (await Cli("forecast", Write("run", Gribs.Steady(5)), "--stations", StationsAt((50, 8)), "--store", container)).Succeeded();

        var blocks = 0;
        foreach (var name in new[] { "retrain", "rollback" })
        {
            var steps = Regex.Matches(
                File.ReadAllText(Paths.InRepository($"runbooks/{name}.md")),
                "```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?",
                RegexOptions.Singleline
            );
            foreach (Match block in steps)
            {
                var output = Tool.Try(
                        new ProcessStartInfo(
                            "bash",
                            ["-euo", "pipefail", "-c", $"raincast() {{ dotnet '{Paths.Executable}' \"$@\"; }}\n{block.Groups[1].Value}"]
                        )
                        {
                            Environment =
                            {
                                ["RAINCAST_Store"] = container,
                                ["RAINCAST_Broker"] = broker,
                                ["RAINCAST_Stations"] = PathOf("stations.csv"),
                                ["RAINCAST_Training__MaxEpochs"] = "3",
                            },
                        }
                    )
                    .Succeeded()
                    .Output;
                foreach (var line in block.Groups[2].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries))
                    Assert.Matches($"(?m)^{Regex.Escape(line).Replace("…", ".*")}$", output);
                blocks++;
            }
        }

        Assert.Equal(11, blocks);
    }

    [Fact]
    public void Every_runbook_has_every_part() =>
        Assert.All(Runbooks, path =>
            Assert.Matches(@"(?s)## Symptom.*## Commands(?=.*```text).*## Check.*## Undo", File.ReadAllText(path))
        );

    [Fact]
    public void Every_command_and_link_in_the_docs_exists()
    {
        var pages = Runbooks
            .Concat(Directory.GetFiles(Paths.InRepository("docs"), "*.md"))
            .Append(Paths.InRepository("README.md"))
            .Append(Paths.InRepository("runbooks/README.md"));
        Assert.All(pages, path =>
        {
            var text = File.ReadAllText(path).Replace("\\\n", " ");
            foreach (Match line in Regex.Matches(text, @"(?m)^(?:\./)?raincast ([a-z][^|#$>\n]*)$"))
                Assert.Empty(CommandLine.Build().Parse(line.Groups[1].Value).Errors.Select(error => $"{line.Value}: {error.Message}"));
            foreach (Match link in Regex.Matches(text, @"\]\((?!https?:)([^)#]+)"))
                Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path), link.Groups[1].Value)), link.Value);
        });
    }
}
