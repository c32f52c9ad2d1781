using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;

namespace RainCast.Core.Products;

public static class ProductBuilder
{
    /// <param name="calibration">Null gives the raw ensemble's figures, in the same form.</param>
    /// <param name="modelNotes">Why there is no calibration, or why it is not the champion's.</param>
    public static ForecastProduct Build(ArrivedRun arrived, Calibration? calibration, IReadOnlyList<string> modelNotes, ProductSettings settings, int revision)
    {
        var run = arrived.Run;
        var stations = run.Stations.AsParallel().AsOrdered().Select((station, place) => new StationForecast(
            station.Id, station.Name, station.Latitude, station.Longitude, station.AltitudeM,
            [.. run.Windows.Select((window, index) => Window(run, window, place, calibration?.Forecasts[index][place], settings)).OfType<WindowForecast>()])).ToList();
        var windows = stations.SelectMany(station => station.Windows).ToList();
        if (windows.Count == 0) throw new BadInputException($"{run.Id}: no station has a value in any window.");

        var members = windows.Min(window => window.Members);
        var summary = new RunSummary
        {
            RunId = run.Id,
            Source = run.Source,
            RunTime = run.RunTime,
            Revision = revision,
            WindowHours = run.WindowHours,
            ModelVersion = windows.Exists(window => window.Calibrated) ? calibration?.ModelVersion : null,
            Calibrated = windows.TrueForAll(window => window.Calibrated),
            Members = members,
            MissingMembers = Math.Max(0, settings.ExpectedMembers - members),
            Degraded = members < settings.MinimumMembers,
            Partial = arrived.IsPartial,
            Simulated = run.Source == Sources.Simulated,
            Notes = [.. modelNotes, .. ProductNotes.For(arrived, calibration, stations, members, settings)],
        };
        return new ForecastProduct(1, summary, Attribution(run.Source), settings.ThresholdsMm, settings.QuantileLevels, arrived.MissingLeadHours, stations);
    }

    public static RainOutlook Outlook(IRainDistribution rain, IReadOnlyList<double> thresholdsMm, IReadOnlyList<double> quantileLevels) => new(
        Math.Round(rain.ProbabilityDry, 6),
        quantileLevels.Select(level => Math.Round(rain.QuantileMm(level), 3)).ToArray(),
        thresholdsMm.Select(mm => Math.Round(rain.Exceedance(mm), 6)).ToArray());

    private static WindowForecast? Window(EnsembleRun run, EnsembleWindow window, int station, ParametricRain? calibrated, ProductSettings settings)
    {
        var members = run.RainMm(window, station);
        if (members.Length == 0) return null;
        var raw = Outlook(new EmpiricalRain(members), settings.ThresholdsMm, settings.QuantileLevels);
        return calibrated is null
            ? new WindowForecast(window.LeadHours, run.EndOf(window), members.Length, false, null, raw, raw)
            : new WindowForecast(
                window.LeadHours, run.EndOf(window), members.Length, true, DistributionParameters.Of(calibrated),
                Outlook(calibrated, settings.ThresholdsMm, settings.QuantileLevels), raw);
    }

    private static string Attribution(string source) => source switch
    {
        Sources.Ifs or Sources.Aifs => "Modified from ECMWF data (CC BY 4.0)",
        Sources.Simulated => "Simulated weather",
        _ => $"Modified from {source} data",
    };
}
