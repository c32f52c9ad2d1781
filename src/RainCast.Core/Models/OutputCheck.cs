using RainCast.Core.Products;

namespace RainCast.Core.Models;

/// <summary>Catches a broken model by its forecasts. The bounds are far wider than any real calibration goes.</summary>
public static class OutputCheck
{
    private const float WetMm = 2;
    private const double SoakingMm = 20;

    /// <summary>What is absurd about them, or null.</summary>
    public static string? WhyAbsurd(RunForecast forecast)
    {
        var run = forecast.Run;
        var (wet, saidDry) = (0, 0);
        foreach (var (window, forecasts) in run.Windows.Zip(forecast.Calibrated))
        {
            var members = Enumerable
                .Range(0, run.Stations.Count)
                .Select(station => forecasts[station] is null ? [0] : run.RainMm(window, station))
                .ToList();
            var mostMm = Math.Min(Limits.RainMm(run.WindowHours), 30 * Math.Sqrt(run.WindowHours / 6.0) + 8 * members.Max(mm => mm.Max()));
            foreach (var (station, rain) in forecasts.Index())
            {
                if (rain is null)
                    continue;
                var place = $"at station {run.Stations[station].Id} and lead {window.LeadHours} h";
                if (
                    !double.IsFinite(rain.P + rain.Mu + rain.Sigma + rain.SigmaU + rain.Xi)
                    || double.IsNaN(rain.U)
                    || !double.IsFinite(rain.QuantileMm(0.999))
                )
                    return $"its output is not finite {place}";
                if (rain.Exceedance(mostMm) > 0.5)
                    return $"it expects {rain.QuantileMm(0.5):G3} mm {place}, far above any member";
                if (members[station].Average() is var meanMm and >= WetMm)
                    (wet, saidDry) = (wet + 1, saidDry + (rain.Exceedance(0) < (meanMm >= SoakingMm ? 0.05 : 0.001) ? 1 : 0));
            }
        }

        return 2 * saidDry > wet ? "it rules out rain in most of the windows in which the ensemble is wet" : null;
    }
}
