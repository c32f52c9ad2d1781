namespace RainCast.Core;

/// <summary>The stated limits on input. docs/input.md lists them for users.</summary>
public static class Limits
{
    public const int Stations = 5_000;
    public const int Members = 256;
    public const int FilesPerRun = 5_000;
    public const int LeadHours = 24 * 400;
    public const int WindowHours = 24 * 31;
    public const int GribMessageBytes = 128 << 20;

    /// <summary>Above the 26 million points of O2560.</summary>
    public const int GridPoints = 30_000_000;

    /// <summary>Station values held at once: stations × members × steps × variables.</summary>
    public const long StationValues = 40_000_000;

    /// <summary>
    /// The most rain that a period can hold: a fifth above the envelope of the world's records,
    /// 422 h^0.475 mm (WMO-No. 1045).
    /// </summary>
    public static double RainMm(double hours) => 1.2 * 422 * Math.Pow(Math.Max(hours, 1), 0.475);
}
