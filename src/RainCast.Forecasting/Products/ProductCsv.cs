using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Products;

namespace RainCast.Forecasting.Products;

/// <summary>A row for each station and window, or total. Each row names its run and flags, since rows get copied on their own.</summary>
internal static class ProductCsv
{
    private const string Beginning = "station_id,name,run_time,lead_hours,window_hours,end_time,calibrated";
    private const string Ending = "source,revision,model_version,degraded,partial,attribution";

    public static void WriteWindows(TextWriter csv, ForecastProduct product)
    {
        var (columns, ending) = (Columns(product), EndingOf(product));
        csv.WriteLine($"{Beginning},members,head,p,mu,sigma,u,sigma_u,xi,{string.Join(',', columns)},raw_{string.Join(",raw_", columns)},{Ending}");
        foreach (var station in product.Stations)
        {
            foreach (var window in station.Windows)
            {
                var d = window.Distribution;
                Begin(csv, product, station, window.LeadHours, product.Run.WindowHours, window.Calibrated);
                csv.Write($",{window.Members},{d?.Head.Name()},{d?.P},{d?.Mu},{d?.Sigma},{d?.U},{d?.SigmaU},{d?.Xi}");
                foreach (var outlook in (ReadOnlySpan<RainOutlook>)[window.Forecast, window.Raw]) WriteCells<double>(csv, [outlook.ProbabilityDry, .. outlook.QuantilesMm, .. outlook.Exceedance]);
                csv.WriteLine(ending);
            }
        }
    }

    public static void WriteTotals(TextWriter csv, ForecastProduct product)
    {
        var (columns, ending) = (Columns(product), EndingOf(product));
        csv.WriteLine($"{Beginning},{string.Join(',', columns)},raw_{string.Join(",raw_", columns[^product.ThresholdsMm.Count..])},{Ending}");
        foreach (var (station, totals) in product.Stations.SelectMany(station => station.Totals, (station, totals) => (station, totals)))
        {
            foreach (var (i, lead) in totals.LeadHours.Index())
            {
                Begin(csv, product, station, lead, totals.WindowHours, totals.Calibrated[i]);
                WriteCells<float>(csv, [totals.ProbabilityDry[i], .. totals.QuantilesMm[i], .. totals.Exceedance[i], .. totals.RawExceedance[i]]);
                if (totals.RawExceedance[i].Length == 0) csv.Write(new string(',', product.ThresholdsMm.Count));
                csv.WriteLine(ending);
            }
        }
    }

    private static string[] Columns(ForecastProduct product) =>
        ["p_dry", .. product.QuantileLevels.Select(level => $"q{Math.Round(100 * level, 4)}_mm"), .. product.ThresholdsMm.Select(mm => $"p_above_{mm}mm")];

    private static string EndingOf(ForecastProduct product) =>
        $",{product.Run.Source},{product.Run.Revision},{product.Run.ModelVersion},{Flag(product.Run.Degraded)},{Flag(product.Run.Partial)},{CsvText.Cell(product.Attribution)}";

    private static void Begin(TextWriter csv, ForecastProduct product, StationForecast station, int leadHours, int windowHours, bool calibrated)
    {
        var runTime = product.Run.RunTime.UtcDateTime;
        csv.Write($"{CsvText.Cell(station.StationId)},{CsvText.Cell(station.Name)},{runTime.ToIso()},{leadHours},{windowHours},{runTime.AddHours(leadHours).ToIso()},{Flag(calibrated)}");
    }

    private static string Flag(bool value) => value ? "true" : "false";

    private static void WriteCells<T>(TextWriter csv, ReadOnlySpan<T> values) where T : ISpanFormattable
    {
        Span<char> cell = stackalloc char[32];
        cell[0] = ',';
        foreach (var value in values)
        {
            value.TryFormat(cell[1..], out var length, default, null);
            csv.Write(cell[..(length + 1)]);
        }
    }
}
