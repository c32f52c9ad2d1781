using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Intake.NetCdf;

namespace RainCast.Forecasting.Products;

/// <summary>The dimensions of the NetCDF product.</summary>
/// <param name="Leads">Of each place along <paramref name="Time"/>, rising.</param>
internal sealed record ProductAxes(
    NetCdfDimension Station,
    NetCdfDimension Time,
    NetCdfDimension Bounds,
    NetCdfDimension Threshold,
    NetCdfDimension Quantile,
    int[] Leads
)
{
    public const string Coordinates = "station_id station_name latitude longitude altitude forecast_period forecast_reference_time";

    private const string StandardName = "standard_name";

    /// <summary>Writes the dimensions with their coordinates.</summary>
    public static ProductAxes Write(NetCdfWriter file, ForecastProduct heading, EnsembleRun run)
    {
        int[] leads = [.. run.Windows.Select(window => window.LeadHours).Union(heading.MissingLeadHours).Order()];
        var station = WriteStations(file, run.Stations);
        var (time, bounds) = WriteTimes(file, run, leads);
        return new ProductAxes(
            station,
            time,
            bounds,
            WriteLevels(file, "threshold", heading.ThresholdsMm, (StandardName, "lwe_thickness_of_precipitation_amount"), ("units", "mm")),
            WriteLevels(file, "quantile", heading.QuantileLevels, ("long_name", "quantile level"), ("units", "1")),
            leads
        );
    }

    /// <summary>Writes the periods of the totals over these hours, as a second coordinate along the time axis.</summary>
    /// <returns>Its name.</returns>
    public string WriteTotalTimes(NetCdfWriter file, DateTime runTime, int hours)
    {
        var name = $"time_{hours}h";
        (string, object)[] attributes = [("long_name", $"end of the {hours} h total"), ("bounds", $"{name}_bounds"), .. SinceRun(runTime)];
        file.Numbers(name, NumberType.Integral, [Time], Leads.Select(lead => (double)lead), attributes);
        file.Numbers($"{name}_bounds", NumberType.Integral, [Time, Bounds], Leads.SelectMany(end => new double[] { end - hours, end }));
        return name;
    }

    private static (string, object)[] SinceRun(DateTime runTime) =>
        [("units", $"hours since {runTime:yyyy-MM-dd HH:mm:ss}"), ("calendar", "standard")];

    private static NetCdfDimension WriteStations(NetCdfWriter file, IReadOnlyList<Station> stations)
    {
        var axis = file.Dimension("station", stations.Count);
        file.Texts("station_id", axis, stations.Select(s => s.Id), ("long_name", "station id"), ("cf_role", "timeseries_id"));
        file.Texts("station_name", axis, stations.Select(s => s.Name), (StandardName, "platform_name"));
        file.Numbers(
            "latitude",
            NumberType.Precise,
            [axis],
            stations.Select(s => s.Latitude),
            (StandardName, "latitude"),
            ("units", "degrees_north")
        );
        file.Numbers(
            "longitude",
            NumberType.Precise,
            [axis],
            stations.Select(s => s.Longitude),
            (StandardName, "longitude"),
            ("units", "degrees_east")
        );
        var altitudes = stations.Select(s => s.AltitudeM ?? double.NaN);
        file.Numbers("altitude", NumberType.Real, [axis], altitudes, (StandardName, "altitude"), ("units", "m"), ("positive", "up"));
        return axis;
    }

    private static (NetCdfDimension Time, NetCdfDimension Bounds) WriteTimes(NetCdfWriter file, EnsembleRun run, int[] leads)
    {
        var (axis, bounds) = (file.Dimension("time", leads.Length), file.Dimension("bounds", 2));
        var sinceRun = SinceRun(run.RunTime);
        (string, object)[] ofTime = [(StandardName, "time"), ("long_name", "end of the window"), ("bounds", "time_bounds"), .. sinceRun];
        var hours = Array.ConvertAll(leads, lead => (double)lead);
        file.Numbers("time", NumberType.Integral, [axis], hours, ofTime);
        file.Numbers("time_bounds", NumberType.Integral, [axis, bounds], hours.SelectMany(end => new[] { end - run.WindowHours, end }));
        file.Numbers("forecast_period", NumberType.Integral, [axis], hours, (StandardName, "forecast_period"), ("units", "hours"));
        file.Numbers("forecast_reference_time", NumberType.Integral, [], [0], [(StandardName, "forecast_reference_time"), .. sinceRun]);
        return (axis, bounds);
    }

    private static NetCdfDimension WriteLevels(
        NetCdfWriter file,
        string name,
        IReadOnlyList<double> levels,
        params (string, object)[] attributes
    )
    {
        var axis = file.Dimension(name, levels.Count);
        file.Numbers(name, NumberType.Precise, [axis], levels, attributes);
        return axis;
    }
}
