using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Intake.Fields;

/// <summary>What ECMWF's files leave unsaid about their variables, or say in more than one way.</summary>
internal static class KnownVariables
{
    public const double Gravity = 9.80665;

    /// <summary>The short names for the names that NetCDF and Zarr files use.</summary>
    public static string ShortName(string name) =>
        name switch
        {
            "t2m" => "2t",
            "d2m" => "2d",
            "u10" => "10u",
            "v10" => "10v",
            "u100" => "100u",
            "v100" => "100v",
            "si10" => "10si",
            "fg10" => "10fg",
            "p10fg6" => "10fg6",
            _ => name,
        };

    /// <summary>These accumulate from step 0, whether or not the file says so.</summary>
    public static bool IsTotal(string name) =>
        IsWater(name)
        || name
            is "ssr"
                or "ssrd"
                or "str"
                or "strd"
                or "sshf"
                or "slhf"
                or "tsr"
                or "ttr"
                or "tisr"
                or "fdir"
                or "dsrp"
                or "uvb"
                or "e"
                or "pev"
                or "ro"
                or "sro"
                or "ssro"
                or "ewss"
                or "nsss"
                or "sund";

    /// <summary>What turns a value into our unit: mm for precipitation, a fraction for cloud, and ECMWF's own for the rest.</summary>
    public static double Factor(string name, string unit)
    {
        if (IsCloud(name))
            return unit == "%" ? 0.01 : 1;
        if (!IsWater(name))
            return 1;
        return unit.Replace("**", "").Replace("^", "").Trim() switch
        {
            "m" or "m of water equivalent" or "metres" or "meters" => 1000,
            "mm" or "kg m-2" or "kg/m2" or "kg.m-2" => 1,
            _ => throw new InvalidDataException($"the unit of {name} is '{unit}', and must be m, mm or kg m-2"),
        };
    }

    /// <summary>Wide bounds in our unit. A value beyond them is a wrong unit or damage, not weather.</summary>
    public static (double Least, double Most) PossibleRange(string name, double totalHours) =>
        name switch
        {
            // Models and repacking leave totals slightly below zero.
            _ when IsWater(name) => (-1, Limits.RainMm(totalHours)),
            _ when IsCloud(name) => (-0.01, 1.01),
            "2t" or "2d" or "t" or "skt" or "stl1" or "sst" or "mx2t3" or "mn2t3" or "mx2t6" or "mn2t6" => (100, 400),
            "msl" or "sp" => (20_000, 120_000),
            "10u" or "10v" or "100u" or "100v" or "u" or "v" or "10si" or "10fg" or "10fg3" or "10fg6" => (-300, 300),
            "tcw" or "tcwv" => (-1, 500),
            _ => (-1e30, 1e30),
        };

    private static bool IsWater(string name) => name is EnsembleRun.Rain or "cp" or "lsp" or "sf";

    private static bool IsCloud(string name) => name is "tcc" or "lcc" or "mcc" or "hcc";
}
