using RainCast.Contracts;
using RainCast.Core.Products;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Checks the numbers, marks and words of a warning that stands against the oracle's members and the products.</summary>
internal sealed class FigureCheck(Weather weather, IReadOnlyDictionary<string, PublishedRun> products, Tally tally)
{
    /// <summary>A calibrated window's scenarios blur the jump from dry to wet by a few in a thousand.</summary>
    private const double ChanceTolerance = 0.03;

    public static double HourOf(DateTimeOffset time) => (time.UtcDateTime - MadeRun.Start).TotalHours;

    public void Check(ExtremeRainAlert alert)
    {
        CheckWords(alert);
        foreach (var station in alert.Stations.Where(station => station.KeptBecause is null))
        {
            if (station.Measured is { } measured && weather.DamagedDay is null)
                CheckMeasured(station.StationId[0], measured);
            if (station.Measured?.End != station.WindowEnd)
                CheckForecast(station);
        }
    }

    private static string Percent(double chance) => chance > 0.99 ? "over 99%" : $"{Math.Round(100 * chance)}%";

    private static void CheckWords(ExtremeRainAlert alert)
    {
        var first = alert.Stations[0];
        var isMeasured = first.Measured?.Level == first.Level;
        var figure = isMeasured ? $"{first.Measured.Mm} mm measured" : $"{Percent(alert.Probability)} chance of ";
        Assert.True(alert.Description.Contains(figure), $"The description lacks the leading figure.\n{figure}: {alert.Description}");
        Assert.True(alert.Headline.Contains("[UNCALIBRATED]") == (!first.Calibrated && !isMeasured), $"A mark is wrong.\n{alert.Headline}");
        var raw = alert.Stations.Count(station => !station.Calibrated);
        Assert.True(
            alert.Description.Contains($"At {raw} of {alert.StationCount} station(s) the figures are the raw") == raw > 0, "A count is wrong."
        );
        Assert.True(
            alert.Level == first.Level && alert.Measured == alert.Stations.Any(one => one.Measured is not null), "A field is wrong."
        );
    }

    private void CheckMeasured(char station, MeasuredRain measured)
    {
        tally.Add("checked measured figures");
        var mm = weather.MeasuredMm(station, HourOf(measured.Start), HourOf(measured.End));
        Assert.True(
            Math.Abs(mm - measured.Mm) < Oracle.RoundingMm && mm > measured.ThresholdMm, $"A measured amount is wrong.\n{mm}, {measured}"
        );
    }

    private void CheckForecast(StationAtRisk station)
    {
        var id = station.StationId[0];
        var (end, hours, mm) = ((int)HourOf(station.WindowEnd), station.WindowHours.Value, station.ThresholdMm.Value);
        bool Agrees(RunView view)
        {
            var totalsMm = view.TotalsMm(id, end, hours).Order().ToList();
            return station.Probability >= view.Share($"{id}", [end], hours, mm + Oracle.RoundingMm) - ChanceTolerance
                && station.Probability <= view.Share($"{id}", [end], hours, mm - Oracle.RoundingMm) + ChanceTolerance
                && station.MedianMm >= totalsMm[4] - Oracle.RoundingMm
                && station.MedianMm <= totalsMm[5] + Oracle.RoundingMm
                && station.Quantile90Mm >= totalsMm[8] - Oracle.RoundingMm
                && station.Quantile90Mm <= totalsMm[9] + Oracle.RoundingMm
                && (station.Fallen?.Basis != FallenRain.ByGauge
                    || Math.Abs(station.Fallen.Mm - view.GaugeMm(id, end, hours)) < Oracle.RoundingMm);
        }

        tally.Add("checked figures");
        var agreeing = weather.Views.Find(view => station.RunId.StartsWith(view.Run.Source, StringComparison.Ordinal) && Agrees(view));
        Assert.True(agreeing is not null, $"A station's figures are not those of a current run.\n{station}");
        var forecast = products[station.RunId].Forecast;
        var window = forecast.Run.Windows.ToList().FindIndex(one => forecast.Run.EndOf(one) == station.WindowEnd);
        if (window < 0 || hours != forecast.Run.WindowHours || agreeing.HasGauge(id, end, hours)
            || station.WindowStart < MadeRun.Start.AddHours(weather.Now))
            return;

        tally.Add(station.Calibrated ? "checked calibrated product" : "checked raw product");
        var index = forecast.Run.Stations.ToList().FindIndex(one => one.Id == station.StationId);
        if (agreeing.RunOf(id, end - hours + agreeing.Run.StepHours) != agreeing.RunOf(id, end))
            return;
        Assert.True(
            Math.Abs(forecast.At(window, index).Exceedance(mm) - station.Probability) < 1e-5, $"A chance is not the product's.\n{station}"
        );
        Assert.True(station.Calibrated == forecast.Calibrated[window][index] is not null, $"A mark is not the product's.\n{station}");
    }
}
