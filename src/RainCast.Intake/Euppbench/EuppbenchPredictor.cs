using RainCast.Core;
using RainCast.Intake.Fields;

namespace RainCast.Intake.Euppbench;

/// <summary>A variable of EUPPBench: its store, its array, and the name under which GRIB files give the same quantity.</summary>
public sealed record EuppbenchPredictor(string Name, string Store, string Array)
{
    internal const string Postprocessed = "surface_postprocessed";

    private static readonly EuppbenchPredictor[] All =
    [
        // Totals over the 6 h window, which is what we make of the running totals of these names.
        .. "tp cp slhf sshf ssr ssrd str strd".Split().Select(name => new EuppbenchPredictor(name, Postprocessed, name + "6")),
        .. "mn2t6 mx2t6 p10fg6".Split().Select(array => new EuppbenchPredictor(KnownVariables.ShortName(array), Postprocessed, array)),
        .. "cape cin sd stl1 swvl1 t2m tcc tcw tcwv u10 u100 v10 v100 vis"
            .Split()
            .Select(array => new EuppbenchPredictor(KnownVariables.ShortName(array), "surface", array)),
        .. "z500 q700 u700 v700 t850".Split().Select(name => new EuppbenchPredictor(name, $"pressure_{name[1..]}", name[..1])),
    ];

    /// <summary>
    /// What ECMWF's open data has under the same name at every step. It lacks cp, cin, vis, sshf and slhf, has mucape for
    /// cape, and names its soil layers and extremes otherwise.
    /// </summary>
    private static readonly string[] OpenData = "tp 2t tcwv 10u 10v 100u 100v ssr ssrd str strd z500 q700 u700 v700 t850".Split();

    internal double Factor => Name is "tp" or "cp" ? 1000 : 1;

    /// <summary>Takes <c>paper</c>, <c>open-data</c>, or names with commas between. Rain always comes first.</summary>
    public static IReadOnlyList<EuppbenchPredictor> Parse(string choice) =>
        choice switch
        {
            "paper" => [.. All.Where(predictor => predictor.Name != "cin")],
            _ => [.. (choice == "open-data" ? OpenData : SettingText.Items(choice)).Prepend("tp").Select(Named).Distinct()],
        };

    private static EuppbenchPredictor Named(string name) =>
        All.FirstOrDefault(predictor => predictor.Name == name || predictor.Array == name)
        ?? throw new BadInputException(
            $"EUPPBench has no predictor '{name}'. Choose paper, open-data, or from {string.Join(", ", All.Select(predictor => predictor.Name))}."
        );
}
