using RainCast.Contracts;

namespace RainCast.Core.Alerts;

public static class AlertText
{
    public static string Name(this AlertLevel level) => level.ToString().ToLowerInvariant();

    public static string Name(this AlertStatus status) => status.ToString().ToLowerInvariant();

    /// <summary>The alert with a headline that says all of it, cautions first.</summary>
    public static ExtremeRainAlert Worded(this ExtremeRainAlert alert)
    {
        var first = alert.Stations.Count > 0 ? alert.Stations[0] : null;
        var (name, others) = (first?.Name is null or "" ? first?.StationId : first.Name, alert.StationCount - 1);
        var place =
            others < 1 ? $"{name}"
            : alert.AnyStation ? $"{name} or any other station"
            : $"{name}. {others} more {(others == 1 ? "station is" : "stations are")} at risk";
        var criterion = $"more than {alert.ThresholdMm} mm in {alert.WindowHours} h";
        var period = $"{alert.Start.UtcDateTime:ddd d MMM HH:mm} to {alert.End.UtcDateTime:ddd d MMM HH:mm} UTC";
        var cautions = string.Concat(
            new (bool Applies, string Word)[]
            {
                (alert.Test, "TEST"),
                (alert.Run.Simulated, "SIMULATED"),
                (alert.Run.Degraded, "FEW MEMBERS"),
                (alert.Run.Partial, "PARTIAL RUN"),
                (first?.Calibrated == false, "UNCALIBRATED"),
            }
                .Where(caution => caution.Applies)
                .Select(caution => $"[{caution.Word}] ")
        );
        return alert with
        {
            Headline =
                cautions
                + alert.Status switch
                {
                    _ when alert.Test => "This is a test of the subscription's channels. No rain is forecast.",
                    AlertStatus.Cleared => $"Cleared: the chance of {criterion} from {period} has fallen to {Percent(alert.Probability)}.",
                    AlertStatus.Expired => $"Expired: the warning of {criterion} from {period} has run its course.",
                    _ => $"{alert.Level} rain warning, {period}: {Percent(alert.Probability)} chance of {criterion} at {place}.",
                },
        };
    }

    /// <summary>Never says 0% or 100%, which no forecast can know.</summary>
    public static string Percent(double probability) =>
        probability < 0.01 ? "under 1%"
        : probability > 0.99 ? "over 99%"
        : $"{100 * probability:F0}%";
}
