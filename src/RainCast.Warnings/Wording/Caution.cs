using RainCast.Contracts;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Wording;

/// <summary>A reason not to take an alert at face value.</summary>
/// <param name="Tag">Starts the headline. Null if the caution is not about the headline's own figures.</param>
public sealed record Caution(string? Tag, string Sentence)
{
    /// <summary>The most important first.</summary>
    public static IEnumerable<Caution> Of(ExtremeRainAlert alert)
    {
        var run = alert.Run;
        if (alert.CaseStudy)
            yield return new("CASE STUDY", "This is a case study of an old run, and warns of nothing now.");
        if (run.Simulated)
            yield return new("SIMULATED", "The weather is simulated.");
        // A last alert repeats the stations of the last warning, but words none of their figures.
        var stations = alert.IsOpen() ? alert.Stations : [];
        var leadsWithForecast = alert.Stations is [var first, ..] && !first.IsMeasuredAtItsLevel();
        string? OfForecast(string tag) => leadsWithForecast ? tag : null;

        if (stations.Where(station => station.GaugeDoubt is not null).ToList() is [_, ..] doubted)
            yield return new(stations[0].GaugeDoubt is null ? null : "DOUBTFUL GAUGE", $"The gauge is doubted at {Words.Places(doubted)}.");
        if (alert.Status == AlertStatus.Expired)
            yield break;
        if (alert.RunAgeHours is { } hours)
        {
            var subject = leadsWithForecast ? "The forecast is from a run that" : "The newest forecast run";
            yield return new(OfForecast("OLD RUN"), $"{subject} is more than {hours} h old.");
        }

        if (run.Degraded)
            yield return new(OfForecast("FEW MEMBERS"), $"The run has only {run.Members} members, and lacks {run.MissingMembers}.");
        if (run.Partial)
            yield return new(OfForecast("PARTIAL RUN"), "The run is incomplete, so there may be rain that it does not show.");
        if (alert.Status == AlertStatus.Cleared && run is { ModelVersion: null, Members: > 0 })
            yield return new(OfForecast("UNCALIBRATED"), "The chance is the raw ensemble's, and not calibrated.");
        if (stations.Count(station => !station.Calibrated) is > 0 and var raw)
        {
            var sentence = $"At {raw} of {stations.Count} station(s) the figures are the raw ensemble's, and not calibrated.";
            yield return new(stations[0].Calibrated ? null : OfForecast("UNCALIBRATED"), sentence);
        }

        if (stations.Count(station => station.BeyondTraining) is > 0 and var beyond)
        {
            var sentence = $"At {beyond} of {stations.Count} station(s) the figures are beyond the model's training, and less sure.";
            yield return new(stations[0].BeyondTraining ? OfForecast("BEYOND TRAINING") : null, sentence);
        }
    }
}
