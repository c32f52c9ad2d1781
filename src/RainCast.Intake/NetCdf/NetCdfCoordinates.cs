using RainCast.Core.Ensembles;
using RainCast.Intake.Fields;

namespace RainCast.Intake.NetCdf;

/// <summary>Finds what each of a variable's dimensions means, under the names of grib_to_netcdf, cfgrib and the old and new CDS.</summary>
internal sealed class NetCdfCoordinates
{
    private readonly NetCdfVariable variable;
    private readonly NetCdfVariable? member;
    private readonly NetCdfVariable? level;
    private readonly (NetCdfVariable Coordinate, double[] Hours)? step;
    private readonly (NetCdfVariable Coordinate, DateTime[] Times)? run;
    private readonly (NetCdfVariable Coordinate, DateTime[] Times)? valid;

    public NetCdfCoordinates(NetCdfVariable variable, IReadOnlyList<NetCdfVariable> all)
    {
        this.variable = variable;
        var listed = variable.Text("coordinates")?.Split() ?? [];
        var usable = all.Where(other => other != variable && other.IsNumeric && !other.Dimensions.Except(variable.Dimensions).Any())
            .ToList();
        NetCdfVariable? Find(string standardName, params string[] names) =>
            usable.Find(other => other.Text("standard_name") == standardName)
            ?? usable.Find(other => names.Contains(other.Name, StringComparer.OrdinalIgnoreCase));

        (Latitude, Longitude) = (Find("latitude", "latitude", "lat"), Find("longitude", "longitude", "lon"));
        member = Find("realization", "number", "realization", "member", "ensemble");
        // A scalar level belongs only to the variables that list it.
        level =
            Find("air_pressure", "level", "pressure_level", "isobaricInhPa", "plev") is { } found
            && (found.Shape.Length > 0 || listed.Contains(found.Name))
                ? found
                : null;
        step = Find("forecast_period", "step", "forecast_period", "leadtime", "lead_time") is { } period
            ? (period, CfTime.Hours(period.Values, period.Text("units")))
            : null;
        // A plain "time" is the run time if there is also a step or a valid time, and otherwise it is the valid time.
        var (time, validTime) = (usable.Find(other => other.Name == "time"), usable.Find(other => other.Name == "valid_time"));
        var reference = Find("forecast_reference_time", "forecast_reference_time", "reftime", "init_time")
            ?? (step is not null || validTime is not null ? time : null);
        (run, valid) = (Times(reference), Times(validTime ?? (time == reference ? null : time)));
    }

    public NetCdfVariable? Latitude { get; }

    public NetCdfVariable? Longitude { get; }

    /// <summary>Refuses a dimension that would otherwise be taken for more of the same field.</summary>
    public void CheckAllKnown()
    {
        var known = new[] { Latitude, Longitude, member, level, step?.Coordinate, run?.Coordinate, valid?.Coordinate }.SelectMany(
            coordinate => coordinate?.Dimensions ?? []
        );
        if (variable.Dimensions.Where((_, axis) => variable.Shape[axis] > 1).Except(known).Any())
            throw new InvalidDataException(
                $"{variable.Name} has a dimension that is none of latitude, longitude, member, level, time and step"
            );
    }

    /// <param name="givenRunTime">For a file that states only valid times.</param>
    public FieldHeader HeaderAt(int[] places, string name, DateTime? givenRunTime)
    {
        T? At<T>((NetCdfVariable Coordinate, T[] Values)? axis)
            where T : struct => axis is var (coordinate, values) ? values[coordinate.PlaceFor(variable, places)] : null;
        double? Value(NetCdfVariable? coordinate) => coordinate?.Values[coordinate.PlaceFor(variable, places)];

        var (hours, validTime) = (At(step), At(valid));
        var isTotal = variable.Text("GRIB_stepType") == "accum" || KnownVariables.IsTotal(name);
        var runTime = At(run)
            ?? (hours is { } lead and >= 0 and < 1e6 ? validTime?.AddHours(-lead) : null)
            ?? givenRunTime
            ?? (isTotal ? null : validTime)
            ?? throw new InvalidDataException($"it does not state the run time, from which {name} accumulates. Give it with --run-time");
        var end = hours
            ?? (validTime - runTime)?.TotalHours
            ?? (isTotal ? throw new InvalidDataException($"{name} has neither a step nor a valid time") : 0);
        return new FieldHeader(
            name,
            variable.Text("units") ?? "",
            (int?)(Value(level) / (level?.Text("units") == "Pa" ? 100 : 1)),
            Sources.Ifs,
            runTime,
            end,
            end,
            isTotal,
            variable.Text("GRIB_dataType") is "fc" or "an" && Value(member) == 0 ? null : (int?)Value(member)
        );
    }

    private static (NetCdfVariable, DateTime[])? Times(NetCdfVariable? coordinate) =>
        coordinate is null ? null : (coordinate, CfTime.Times(coordinate.Values, coordinate.Text("units"), coordinate.Text("calendar")));
}
