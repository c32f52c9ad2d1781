using RainCast.Core.Distributions;
using RainCast.Core.Products;
using RainCast.Core.Totals;
using RainCast.Intake.NetCdf;

namespace RainCast.Forecasting.Products;

/// <summary>The product as a CF time series, in the orthogonal multidimensional form.</summary>
internal sealed class ProductNetCdf : IProductWriter
{
    private const string AboveThreshold = "probability of rain above the threshold";

    private readonly NetCdfWriter file = new();
    private readonly List<Action<IReadOnlyList<StationForecast>>> variables = [];
    private readonly ProductAxes axes;
    private readonly int batchStations;
    private int stationsWritten;
    private Stream? finished;

    public ProductNetCdf(ForecastProduct heading, RunForecast forecast, int batchStations)
    {
        var run = heading.Run;
        file.GlobalAttributes(
            ("Conventions", "CF-1.8"),
            ("featureType", "timeSeries"),
            ("title", "RainCast.Ops rain probabilities"),
            ("attribution", heading.Attribution),
            ("format_version", heading.FormatVersion),
            ("source", run.Source),
            ("run_id", run.RunId),
            ("revision", run.Revision),
            ("window_hours", run.WindowHours),
            ("model_version", run.ModelVersion ?? "none"),
            ("head", forecast.Head?.Name() ?? "none"),
            ("members", run.Members),
            ("missing_members", run.MissingMembers),
            ("calibrated", run.Calibrated),
            ("degraded", run.Degraded),
            ("partial", run.Partial),
            ("simulated", run.Simulated),
            ("comment", string.Join('\n', run.Notes))
        );
        this.batchStations = batchStations;
        axes = ProductAxes.Write(file, heading, forecast.Run);
        DefineOutlook("", "", window => window.Forecast);
        DefineOutlook("raw_", ", in the raw ensemble", window => window.Raw);
        DefineField("member_count", "number of members", "1", window => window.Members);
        DefineField("is_calibrated", "1 where the model was applied, 0 where the figures are the raw ensemble's", "1", window =>
            window.Calibrated ? 1 : 0
        );
        DefineField("p", "point mass at no rain", "1", window => window.Distribution?.P);
        DefineField("mu", "mean of the body in ln(mm + 0.01)", "1", window => window.Distribution?.Mu);
        DefineField("sigma", "scale of the body in ln(mm + 0.01)", "1", window => window.Distribution?.Sigma);
        DefineField("u", "start of the tail in ln(mm + 0.01)", "1", window => window.Distribution?.U);
        DefineField("sigma_u", "scale of the tail", forecast.Head == Head.Operational ? "mm" : "1", window => window.Distribution?.SigmaU);
        DefineField("xi", "shape of the tail", "1", window => window.Distribution?.Xi);
        foreach (var hours in TotalsBuilder.HoursIn(forecast))
        {
            DefineTotal(hours, "exceedance", AboveThreshold, "1", axes.Threshold, totals => totals.Exceedance);
            DefineTotal(hours, "raw_exceedance", $"the raw ensemble's {AboveThreshold}", "1", axes.Threshold, totals =>
                totals.RawExceedance
            );
            DefineTotal(hours, "rain_quantile", "quantile of the rain", "mm", axes.Quantile, totals => totals.QuantilesMm);
        }
    }

    /// <summary>A station's values of one variable: at each lead that it has, one for each layer.</summary>
    private delegate IEnumerable<(int Lead, IReadOnlyList<double> Layers)> Series(StationForecast station);

    public string FileName => "forecast.nc";

    public void Add(IReadOnlyList<StationForecast> stations)
    {
        foreach (var write in variables)
            write(stations);
        stationsWritten += stations.Count;
    }

    public Stream Finish() => finished = file.Finish();

    public void Dispose()
    {
        finished?.Dispose();
        file.Dispose();
    }

    private static Series OfWindows(Func<WindowForecast, IReadOnlyList<double>> layers) =>
        station => station.Windows.Select(window => (window.LeadHours, layers(window)));

    private void DefineOutlook(string prefix, string of, Func<WindowForecast, RainOutlook> outlook)
    {
        DefineField($"{prefix}probability_dry", $"probability of no rain{of}", "1", window => outlook(window).ProbabilityDry);
        Define($"{prefix}exceedance", AboveThreshold + of, "1", [axes.Threshold], OfWindows(window => outlook(window).Exceedance));
        Define(
            $"{prefix}rain_quantile",
            $"quantile of the window's rain{of}",
            "mm",
            [axes.Quantile],
            OfWindows(window => outlook(window).QuantilesMm)
        );
    }

    private void DefineField(string name, string meaning, string unit, Func<WindowForecast, double?> value) =>
        Define(name, meaning, unit, [], OfWindows(window => [value(window) ?? double.NaN]));

    private void DefineTotal(
        int hours,
        string name,
        string meaning,
        string unit,
        NetCdfDimension layer,
        Func<RollingTotals, List<float[]>> rows
    ) =>
        Define($"{name}_{hours}h", $"{meaning} in the {hours} h to this time", unit, [layer], station =>
            from totals in station.Totals
            where totals.WindowHours == hours
            from row in totals.LeadHours.Zip(rows(totals))
            select (row.First, (IReadOnlyList<double>)Array.ConvertAll(row.Second, value => (double)value))
        );

    private void Define(string name, string meaning, string unit, NetCdfDimension[] layer, Series series)
    {
        var depth = layer is [var only] ? only.Length : 1;
        var writeBlock = file.Blocks(
            name,
            [axes.Station, axes.Time, .. layer],
            batchStations,
            ("long_name", meaning),
            ("units", unit),
            ("coordinates", ProductAxes.Coordinates)
        );
        variables.Add(stations =>
        {
            var block = new double[stations.Count * axes.Leads.Length * depth];
            Array.Fill(block, double.NaN);
            foreach (var (row, station) in stations.Index())
            {
                foreach (var (lead, layers) in series(station))
                {
                    var start = (row * axes.Leads.Length + Array.BinarySearch(axes.Leads, lead)) * depth;
                    for (var i = 0; i < layers.Count; i++)
                        block[start + i] = layers[i];
                }
            }

            writeBlock(stationsWritten, block);
        });
    }
}
