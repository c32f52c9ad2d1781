using System.Globalization;
using System.Text.RegularExpressions;

namespace RainCast.Intake;

/// <summary>Times and durations as the CF conventions write them, in NetCDF and Zarr.</summary>
internal static partial class CfTime
{
    public static double HoursPer(string? unit) =>
        unit?.Trim().ToLowerInvariant() switch
        {
            "days" or "day" or "d" => 24,
            "hours" or "hour" or "h" or "hr" => 1,
            "minutes" or "minute" or "min" => 1 / 60.0,
            "seconds" or "second" or "s" or "sec" => 1 / 3600.0,
            "milliseconds" or "ms" => 1e-3 / 3600,
            "microseconds" or "us" => 1e-6 / 3600,
            "nanoseconds" or "ns" => 1e-9 / 3600,
            _ => throw new InvalidDataException($"'{unit}' is not a unit of time"),
        };

    /// <summary>Rounded to the second.</summary>
    public static double[] Hours(double[] values, string? unit) =>
        Array.ConvertAll(values, value => Math.Round(value * HoursPer(unit) * 3600) / 3600);

    public static DateTime[] Times(double[] values, string? units, string? calendar)
    {
        if (calendar?.ToLowerInvariant() is not (null or "standard" or "gregorian" or "proleptic_gregorian"))
            throw new InvalidDataException($"the calendar '{calendar}' is not the real one");
        var parts = Since().Match(units ?? "");
        if (
            !DateTime.TryParse(
                parts.Groups[2].Value,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
                out var origin
            )
            || origin.Year < 1600
        )
            throw new InvalidDataException($"the time's unit is '{units}', not one such as 'hours since 1900-01-01'");
        return Array.ConvertAll(Hours(values, parts.Groups[1].Value), hours =>
            origin.Year + hours / 8766 is > 1899 and < 2200
                ? origin.AddSeconds(Math.Round(hours * 3600))
                : throw new InvalidDataException("a time is missing, or not between 1900 and 2200")
        );
    }

    [GeneratedRegex(@"^\s*(\w+) since (.+?)(\s*UTC)?\s*$")]
    private static partial Regex Since();
}
