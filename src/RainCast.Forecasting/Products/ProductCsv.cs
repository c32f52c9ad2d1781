using System.Text;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Core.Products;

namespace RainCast.Forecasting.Products;

/// <summary>A row for each station and window. Each row names its run and flags, since rows get copied on their own.</summary>
internal static class ProductCsv
{
    public static byte[] Write(ForecastProduct product)
    {
        var run = product.Run;
        var buffer = new MemoryStream();
        using (var csv = new StreamWriter(buffer, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" })
        {
            string[] outlook = ["p_dry", .. product.QuantileLevels.Select(level => $"q{Math.Round(100 * level, 4)}_mm"), .. product.ThresholdsMm.Select(mm => $"p_above_{mm}mm")];
            csv.WriteLine(
                "station_id,name,run_time,lead_hours,window_hours,end_time,members,calibrated,head,p,mu,sigma,u,sigma_u,xi,"
                + $"{string.Join(',', outlook)},{string.Join(',', outlook.Select(name => $"raw_{name}"))},source,revision,model_version,degraded,partial,attribution");
            var ending = $",{run.Source},{run.Revision},{run.ModelVersion},{Flag(run.Degraded)},{Flag(run.Partial)},{CsvText.Cell(product.Attribution)}";
            foreach (var station in product.Stations)
            {
                var beginning = $"{CsvText.Cell(station.StationId)},{CsvText.Cell(station.Name)},{run.RunTime.UtcDateTime.ToIso()}";
                foreach (var window in station.Windows)
                {
                    var d = window.Distribution;
                    csv.Write($"{beginning},{window.LeadHours},{run.WindowHours},{window.End.ToIso()},{window.Members},{Flag(window.Calibrated)},");
                    csv.Write($"{d?.Head.Name()},{d?.P},{d?.Mu},{d?.Sigma},{d?.U},{d?.SigmaU},{d?.Xi}");
                    WriteOutlook(csv, window.Forecast);
                    WriteOutlook(csv, window.Raw);
                    csv.WriteLine(ending);
                }
            }
        }

        return buffer.ToArray();
    }

    private static string Flag(bool value) => value ? "true" : "false";

    private static void WriteOutlook(StreamWriter csv, RainOutlook outlook)
    {
        Span<char> cell = stackalloc char[32];
        cell[0] = ',';
        foreach (var value in outlook.QuantilesMm.Prepend(outlook.ProbabilityDry).Concat(outlook.Exceedance))
        {
            value.TryFormat(cell[1..], out var length);
            csv.Write(cell[..(length + 1)]);
        }
    }
}
