using System.CommandLine;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Models;

namespace RainCast.Cli.Commands;

internal static class ModelsCommand
{
    public static Command Create() => new("models", "Shows the registered models, and chooses the champion.") { List(), Show(), Promote() };

    private static Command List() => new Command("list", "Lists the models, oldest first.") { Flags.Store, Flags.Json }.Does(async call =>
    {
        var champion = await call.Models.ChampionAsync(call.Cancel);
        List<Listed> models = [];
        foreach (var version in await call.Models.ListAsync(call.Cancel))
        {
            var card = await call.Models.ReadCardAsync(version, call.Cancel);
            models.Add(new Listed(version, version == champion, card.Network.Head, card.Source, card.WindowHours, card.TrainedFrom, card.TrainedTo, card.Validation));
        }

        if (call.Value<bool>("--json")) call.PrintJson(models);
        else if (models.Count == 0) call.Output.WriteLine("There are no models yet. See: raincast train --help");
        else
        {
            foreach (var m in models)
            {
                call.Output.WriteLine(
                    $"{m.Version}  {(m.Champion ? "champion" : ""),-8}  {m.Head.Name()}  {m.Source}  {m.WindowHours} h  trained to {m.TrainedTo.ToIso()}  "
                    + $"CRPS {m.Validation?.CrpsMm:F3} mm (raw {m.Validation?.RawCrpsMm:F3})");
            }
        }
    });

    private static Command Show() => new Command("show", "Prints a model's card as JSON.")
    {
        new Argument<string>("VERSION") { Arity = ArgumentArity.ZeroOrOne, Description = "[default: the champion]" }, Flags.Store, Flags.Json,
    }.Does(async call =>
    {
        var champion = await call.Models.ChampionAsync(call.Cancel);
        var version = call.Value<string>("VERSION") ?? champion ?? throw new BadInputException($"{call.Store.Location} has no champion. Name a version.");
        call.PrintJson(new { version, champion = version == champion, card = await call.Models.ReadCardAsync(version, call.Cancel) });
    });

    private static Command Promote() => new Command("promote", "Makes a model the champion.") { new Argument<string>("VERSION"), Flags.Store }.Does(async call =>
    {
        var version = call.Required<string>("VERSION");
        await call.Models.PromoteAsync(version, "models promote", call.Cancel);
        call.Output.WriteLine($"{version} is the champion.");
    });

    private sealed record Listed(string Version, bool Champion, Head Head, string Source, int WindowHours, DateTime TrainedFrom, DateTime TrainedTo, ValidationScores? Validation);
}
