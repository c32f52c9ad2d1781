using RainCast.Intake.Grib;
using RainCast.Simulation;

namespace RainCast.Tests.Support;

/// <summary>Small GRIB files, written by ecCodes, around 50° N 8° E.</summary>
internal static class Gribs
{
    public static readonly DateTime RunTime = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);
    public static readonly LatLonGrid Grid = new(North: 52, West: 6, Rows: 5, Columns: 5, Spacing: 1);

    /// <summary>The same total at every point, by member and step.</summary>
    public static byte[] Run(DateTime runTime, int members, int[] steps, Func<int, int, double> totalMm, int firstMember = 0)
    {
        using var writer = new RainGribWriter(runTime, Grid, experiment: "0001");
        return [.. steps.SelectMany(step => Enumerable.Range(firstMember, members).SelectMany(member => writer.Message(member, step, [.. Enumerable.Repeat(totalMm(member, step), 25)])))];
    }

    public static byte[] Steady(double mmPerWindow, DateTime? runTime = null, int members = 51, int[]? steps = null) =>
        Run(runTime ?? RunTime, members, steps ?? [6, 12], (_, step) => mmPerWindow * step / 6);

    public static byte[] Field(int step, Func<double, double, double> totalMm, LatLonGrid? grid = null, int member = 0)
    {
        using var writer = new RainGribWriter(RunTime, grid ?? Grid, experiment: "0001");
        return writer.Message(member, step, [.. (grid ?? Grid).Points().Select(point => totalMm(point.Latitude, point.Longitude))]);
    }

    public static byte[] Changed(this byte[] message, Action<EcCodesHandle> change)
    {
        using var handle = EcCodesHandle.Open(message);
        change(handle);
        return handle.ToMessage();
    }
}
