using RainCast.Intake.Grib;
using RainCast.Intake.NetCdf;

namespace RainCast.Intake;

public static class NativeCheck
{
    /// <summary>Uses ecCodes, with its tables, and libnetcdf once. Throws if either does not work.</summary>
    public static string Run()
    {
        using var sample = EcCodesHandle.FromSample("GRIB2");
        sample.GetString("shortName");
        new NetCdfWriter().Dispose();
        return $"ecCodes {sample.GetString("libraryVersion")} and libnetcdf work.";
    }
}
