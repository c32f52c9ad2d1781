using RainCast.Core.Distributions;
using RainCast.Core.Products;
using RainCast.Intake.NetCdf;

namespace RainCast.Forecasting.Products;

/// <summary>The product as a CF time series, in the orthogonal multidimensional form.</summary>
internal static class ProductNetCdf
{
    private static readonly (string, object) Coordinates = ("coordinates", "station_id station_name latitude longitude altitude forecast_period forecast_reference_time");

    public static byte[] Write(ForecastProduct product) => NetCdfWriter.Create(file =>
    {
        var run = product.Run;
        int[] leads = [.. product.Stations.SelectMany(s => s.Windows).Select(window => window.LeadHours).Union(product.MissingLeadHours).Order()];
        var cells = product.Stations.Select(s => s.Windows.ToDictionary(window => window.LeadHours)).SelectMany(byLead => leads.Select(byLead.GetValueOrDefault)).ToList();
        var head = cells.Select(cell => cell?.Distribution?.Head).FirstOrDefault(known => known is not null);
        file.GlobalAttributes(
            ("Conventions", "CF-1.8"), ("featureType", "timeSeries"), ("title", "RainCast.Ops rain probabilities"), ("attribution", product.Attribution),
            ("format_version", product.FormatVersion), ("source", run.Source), ("run_id", run.RunId), ("revision", run.Revision), ("window_hours", run.WindowHours),
            ("model_version", run.ModelVersion ?? "none"), ("head", head?.Name() ?? "none"), ("members", run.Members), ("missing_members", run.MissingMembers),
            ("calibrated", run.Calibrated), ("degraded", run.Degraded), ("partial", run.Partial), ("simulated", run.Simulated), ("comment", string.Join('\n', run.Notes)));

        var (station, time) = (WriteStations(file, product), WriteTimes(file, product, leads));
        var (threshold, quantile) = (file.Dimension("threshold", product.ThresholdsMm.Count), file.Dimension("quantile", product.QuantileLevels.Count));
        file.Numbers("threshold", NumberType.Precise, [threshold], product.ThresholdsMm, ("standard_name", "lwe_thickness_of_precipitation_amount"), ("units", "mm"));
        file.Numbers("quantile", NumberType.Precise, [quantile], product.QuantileLevels, ("long_name", "quantile level"), ("units", "1"));

        void Field(string name, string meaning, string unit, Func<WindowForecast, double?> value) => file.Numbers(
            name, NumberType.Real, [station, time], cells.Select(cell => cell is null ? double.NaN : value(cell) ?? double.NaN), ("long_name", meaning), ("units", unit), Coordinates);
        void Layers(string name, string meaning, string unit, int layer, int count, Func<WindowForecast, IReadOnlyList<double>> values) => file.Numbers(
            name, NumberType.Real, [station, time, layer], cells.SelectMany(cell => cell is null ? Enumerable.Repeat(double.NaN, count) : values(cell)),
            ("long_name", meaning), ("units", unit), Coordinates);
        void Outlook(string prefix, string of, Func<WindowForecast, RainOutlook> outlook)
        {
            Field($"{prefix}probability_dry", $"probability of no rain{of}", "1", cell => outlook(cell).ProbabilityDry);
            Layers($"{prefix}exceedance", $"probability of rain above the threshold{of}", "1", threshold, product.ThresholdsMm.Count, cell => outlook(cell).Exceedance);
            Layers($"{prefix}rain_quantile", $"quantile of the window's rain{of}", "mm", quantile, product.QuantileLevels.Count, cell => outlook(cell).QuantilesMm);
        }

        Outlook("", "", cell => cell.Forecast);
        Outlook("raw_", ", in the raw ensemble", cell => cell.Raw);
        Field("member_count", "number of members", "1", cell => cell.Members);
        Field("is_calibrated", "1 where the model was applied, 0 where the figures are the raw ensemble's", "1", cell => cell.Calibrated ? 1 : 0);
        Field("p", "point mass at no rain", "1", cell => cell.Distribution?.P);
        Field("mu", "mean of the body in ln(mm + 0.01)", "1", cell => cell.Distribution?.Mu);
        Field("sigma", "scale of the body in ln(mm + 0.01)", "1", cell => cell.Distribution?.Sigma);
        Field("u", "start of the tail in ln(mm + 0.01)", "1", cell => cell.Distribution?.U);
        Field("sigma_u", "scale of the tail", head == Head.Operational ? "mm" : "1", cell => cell.Distribution?.SigmaU);
        Field("xi", "shape of the tail", "1", cell => cell.Distribution?.Xi);
        WriteTotals(file, product, leads, [station, time], threshold, quantile);
    });

    private static void WriteTotals(NetCdfWriter file, ForecastProduct product, int[] leads, int[] stationAndTime, int threshold, int quantile)
    {
        foreach (var hours in product.Stations.SelectMany(station => station.Totals).Select(totals => totals.WindowHours).Distinct().Order())
        {
            var cells = product.Stations.Select(station => station.Totals.FirstOrDefault(totals => totals.WindowHours == hours))
                .SelectMany(totals => leads.Select(lead => (Totals: totals, Place: totals?.LeadHours.BinarySearch(lead) ?? -1))).ToList();
            void Layers(string name, string meaning, string unit, int layer, int count, Func<RollingTotals, List<float[]>> values)
            {
                var all = new double[cells.Count * count];
                for (var i = 0; i < all.Length; i++) all[i] = cells[i / count] is ({ } totals, >= 0 and var place) && values(totals)[place] is [_, ..] row ? row[i % count] : double.NaN;
                file.Numbers($"{name}_{hours}h", NumberType.Real, [.. stationAndTime, layer], all, ("long_name", $"{meaning} in the {hours} h to this time"), ("units", unit), Coordinates);
            }

            Layers("exceedance", "probability of rain above the threshold", "1", threshold, product.ThresholdsMm.Count, totals => totals.Exceedance);
            Layers("raw_exceedance", "the raw ensemble's probability of rain above the threshold", "1", threshold, product.ThresholdsMm.Count, totals => totals.RawExceedance);
            Layers("rain_quantile", "quantile of the rain", "mm", quantile, product.QuantileLevels.Count, totals => totals.QuantilesMm);
        }
    }

    private static int WriteStations(NetCdfWriter file, ForecastProduct product)
    {
        var stations = product.Stations;
        var station = file.Dimension("station", stations.Count);
        file.Texts("station_id", station, stations.Select(s => s.StationId), ("long_name", "station id"), ("cf_role", "timeseries_id"));
        file.Texts("station_name", station, stations.Select(s => s.Name), ("standard_name", "platform_name"));
        file.Numbers("latitude", NumberType.Precise, [station], stations.Select(s => s.Latitude), ("standard_name", "latitude"), ("units", "degrees_north"));
        file.Numbers("longitude", NumberType.Precise, [station], stations.Select(s => s.Longitude), ("standard_name", "longitude"), ("units", "degrees_east"));
        file.Numbers("altitude", NumberType.Real, [station], stations.Select(s => s.AltitudeM ?? double.NaN), ("standard_name", "altitude"), ("units", "m"), ("positive", "up"));
        return station;
    }

    private static int WriteTimes(NetCdfWriter file, ForecastProduct product, int[] leads)
    {
        var (time, bounds) = (file.Dimension("time", leads.Length), file.Dimension("bounds", 2));
        (string, object)[] sinceRun = [("units", $"hours since {product.Run.RunTime:yyyy-MM-dd HH:mm:ss}"), ("calendar", "standard")];
        var hours = Array.ConvertAll(leads, lead => (double)lead);
        file.Numbers("time", NumberType.Integral, [time], hours, [("standard_name", "time"), ("long_name", "end of the window"), ("bounds", "time_bounds"), .. sinceRun]);
        file.Numbers("time_bounds", NumberType.Integral, [time, bounds], hours.SelectMany(end => new[] { end - product.Run.WindowHours, end }));
        file.Numbers("forecast_period", NumberType.Integral, [time], hours, ("standard_name", "forecast_period"), ("units", "hours"));
        file.Numbers("forecast_reference_time", NumberType.Integral, [], [0], [("standard_name", "forecast_reference_time"), .. sinceRun]);
        return time;
    }
}
