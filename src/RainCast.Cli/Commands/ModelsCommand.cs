using System.CommandLine;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Models;
using RainCast.Retraining.Gate;

namespace RainCast.Cli.Commands;

internal static class ModelsCommand
{
    private static Option<string> Reason => Flags.Text("--reason", "TEXT", "Why, for the history");

    public static Command Create() =>
        new("models", "Shows the registered models, and chooses the champion.")
        {
            List(),
            Show(),
            Promote(),
            Rollback(),
            Hold("hold", "Stops the retrainer from promoting."),
            Hold("release", "Lets the retrainer promote again."),
            History(),
            Decisions(),
        };

    private static Argument<string> Version(string otherwise) =>
        new("VERSION") { Arity = ArgumentArity.ZeroOrOne, Description = $"[default: {otherwise}]" };

    private static Command List() =>
        new Command("list", "Lists the models, oldest first.") { Flags.Store, Flags.Json }.Does(async call =>
        {
            var state = await call.Models.StateAsync(call.Cancel);
            List<Listed> models = [];
            foreach (var version in await call.Models.ListAsync(call.Cancel))
            {
                var listed = new Listed(version, version == state.Version, version == state.Version && state.Held);
                try
                {
                    var card = await call.Models.ReadCardAsync(version, call.Cancel);
                    models.Add(
                        listed with
                        {
                            Head = card.Network.Head,
                            Source = card.Source,
                            WindowHours = card.WindowHours,
                            TrainedTo = card.TrainedTo,
                            Validation = card.Validation,
                        }
                    );
                }
                catch (InvalidDataException error)
                {
                    // The list is needed most when a model is broken.
                    models.Add(listed with { Fault = error.Message });
                }
            }

            call.PrintList(models, m =>
                $"{m.Version}  {(m.Held ? "champion, held" : m.Champion ? "champion" : ""),-14}  "
                + (
                    m.Fault
                    ?? $"{m.Head?.Name()}  {m.Source}  {m.WindowHours} h  trained to {m.TrainedTo?.ToIso()}  CRPS {m.Validation?.CrpsMm:F3} mm (raw {m.Validation?.RawCrpsMm:F3})"
                )
            );
        });

    private static Command Show() =>
        new Command("show", "Prints a model's card as JSON.") { Version("the champion"), Flags.Store, Flags.Json }.Does(async call =>
        {
            var champion = await call.Models.ChampionAsync(call.Cancel);
            var version = call.Value<string>("VERSION")
                ?? champion
                ?? throw new BadInputException($"{call.Store.Location} has no champion. Name a version.");
            call.PrintJson(
                new
                {
                    version,
                    champion = version == champion,
                    card = await call.Models.ReadCardAsync(version, call.Cancel),
                }
            );
        });

    private static Command Promote() =>
        new Command("promote", "Makes a model the champion, without the gate.")
        {
            new Argument<string>("VERSION"),
            Reason,
            Flags.Store,
        }.Does(async call =>
        {
            var version = call.Required<string>("VERSION");
            await call.Models.PromoteAsync(version, call.Value<string>("--reason") ?? "models promote", call.Cancel);
            call.Output.WriteLine($"{version} is the champion.");
        });

    private static Command Rollback() =>
        new Command("rollback", "Goes back to an earlier champion, and holds promotion.")
        {
            Version("the one before"),
            Reason,
            Flags.Store,
        }.Does(async call =>
        {
            var state = await call.Models.RollBackAsync(
                call.Value<string>("VERSION"),
                call.Value<string>("--reason") ?? "models rollback",
                call.Cancel
            );
            call.Output.WriteLine($"{state.Version} is the champion. Promotion is held until: raincast models release");
        });

    private static Command Hold(string name, string description) =>
        new Command(name, description) { Reason, Flags.Store }.Does(async call =>
        {
            await call.Models.SetHoldAsync(name == "hold", call.Value<string>("--reason") ?? $"models {name}", call.Cancel);
            call.Output.WriteLine(name == "hold" ? "Promotion is held." : "Promotion is released.");
        });

    private static Command History() =>
        new Command("history", "Lists what was live, when and why, oldest first.") { Flags.Store, Flags.Json }.Does(async call =>
            call.PrintList((await call.Models.StateAsync(call.Cancel)).History, change =>
                $"{change.Time.ToIso()}  {change.Kind.ToString().ToLowerInvariant(),-8}  {change.Version}  {change.Reason}"
            )
        );

    private static Command Decisions() =>
        new Command("decisions", "Lists the gate's last 30 decisions, oldest first.") { Flags.Store, Flags.Json }.Does(async call =>
            call.PrintList(await new DecisionLog(call.Store, call.Models).ListAsync(30, call.Cancel), d =>
                $"{d.Decision.DecidedAt.UtcDateTime.ToIso()}  {d.Promoted switch { true => "promoted", false => "rejected", null => "pending " }}  {d.Decision.Challenger}  {d.Decision.Reason}"
            )
        );

    private sealed record Listed(
        string Version,
        bool Champion,
        bool Held,
        Head? Head = null,
        string? Source = null,
        int? WindowHours = null,
        DateTime? TrainedTo = null,
        ValidationScores? Validation = null,
        string? Fault = null
    );
}
