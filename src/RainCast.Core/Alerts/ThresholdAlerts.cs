using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;

namespace RainCast.Core.Alerts;

public static class ThresholdAlerts
{
    /// <summary>One alert for each threshold whose probability reaches the trigger at any station.</summary>
    public static List<ExtremeRainAlert> For(ForecastProduct product, EnsembleRun run, IEnumerable<double> thresholdsMm, double trigger) =>
    [
        .. from thresholdMm in thresholdsMm
           let stations = product.Stations.Select((station, place) => Worst(station, run, place, thresholdMm)).OfType<StationAtRisk>().Where(s => s.Probability >= trigger).ToList()
           where stations.Count > 0
           select new ExtremeRainAlert
           {
               Id = ContentHash.Id($"alert/{product.Run.RunId}/{product.Run.Revision}/{thresholdMm}"),
               Run = product.Run,
               ThresholdMm = thresholdMm,
               TriggerProbability = trigger,
               Stations = [.. stations.OrderByDescending(station => station.Probability)],
           },
    ];

    private static StationAtRisk? Worst(StationForecast station, EnsembleRun run, int place, double thresholdMm)
    {
        if (station.Windows.Count == 0) return null;
        var (window, rain) = station.Windows
            .Select(w => (Window: w, Rain: w.Distribution?.ToDistribution() ?? (IRainDistribution)new EmpiricalRain(run.RainMm(run.Windows.First(x => x.LeadHours == w.LeadHours), place))))
            .MaxBy(w => w.Rain.Exceedance(thresholdMm));
        return new StationAtRisk
        {
            StationId = station.StationId,
            Name = station.Name,
            Latitude = station.Latitude,
            Longitude = station.Longitude,
            WindowStart = window.End.AddHours(-run.WindowHours),
            WindowEnd = window.End,
            Probability = Math.Round(rain.Exceedance(thresholdMm), 6),
            MedianMm = Math.Round(rain.QuantileMm(0.5), 1),
            Quantile90Mm = Math.Round(rain.QuantileMm(0.9), 1),
            Calibrated = window.Calibrated,
        };
    }
}
