using System.Xml;
using System.Xml.Linq;
using RainCast.Contracts;
using RainCast.Core.Alerts;
using RainCast.Core.Products;

namespace RainCast.Alerting.Delivery;

/// <summary>An alert in OASIS CAP 1.2, with Meteoalarm's parameters.</summary>
internal static class CapMessage
{
    private const double StationRadiusKm = 5;
    private static readonly XNamespace Cap = "urn:oasis:names:tc:emergency:cap:1.2";

    public static XDocument Of(ExtremeRainAlert alert, string sender)
    {
        var isClear = alert.Status == AlertStatus.Cleared;
        var (severity, awareness) = (isClear ? (AlertLevel?)null : alert.Level) switch
        {
            AlertLevel.Yellow => ("Moderate", "2; yellow; Moderate"),
            AlertLevel.Orange => ("Severe", "3; orange; Severe"),
            AlertLevel.Red => ("Extreme", "4; red; Extreme"),
            _ => ("Minor", "1; green; Minor"),
        };
        (string Name, object Value)[] parameters =
        [
            ("awareness_type", "10; Rain"),
            ("awareness_level", awareness),
            ("threshold_mm", alert.ThresholdMm),
            ("window_hours", alert.WindowHours),
            ("probability", alert.Probability),
            ("run", alert.Run.RunId),
            ("model", alert.Run.ModelVersion ?? "none"),
            ("members", alert.Run.Members),
            ("calibrated", alert.Run.Calibrated),
        ];
        return new XDocument(
            Node(
                "alert",
                Node("identifier", alert.Id),
                Node("sender", sender),
                Node("sent", Time(alert.IssuedAt)),
                Node(
                    "status",
                    alert.Test ? "Test"
                        : alert.Run.Simulated ? "Exercise"
                        : "Actual"
                ),
                Node("msgType", alert.Replaces.Count == 0 ? "Alert" : "Update"),
                Node("scope", "Public"),
                alert.Replaces.Count == 0
                    ? null
                    : Node(
                        "references",
                        string.Join(' ', alert.Replaces.Select(earlier => $"{sender},{earlier.Id},{Time(earlier.IssuedAt)}"))
                    ),
                Node("incidents", alert.IncidentId),
                Node(
                    "info",
                    Node("language", "en-GB"),
                    Node("category", "Met"),
                    Node("event", "Heavy rain"),
                    Node(
                        "responseType",
                        isClear ? "AllClear"
                            : alert.Test ? "None"
                            : "Prepare"
                    ),
                    Node(
                        "urgency",
                        isClear ? "Past"
                            : alert.Start - alert.IssuedAt > TimeSpan.FromHours(1) ? "Future"
                            : "Expected"
                    ),
                    Node("severity", severity),
                    Node(
                        "certainty",
                        isClear || alert.Test ? "Unlikely"
                            : alert.Probability > 0.5 ? "Likely"
                            : "Possible"
                    ),
                    Node("onset", Time(alert.Start)),
                    Node("expires", Time(alert.Expires)),
                    Node("headline", Text(alert.Headline)),
                    Node("description", Text(Description(alert))),
                    parameters.Select(parameter => Node("parameter", Node("valueName", parameter.Name), Node("value", parameter.Value))),
                    alert.Stations.Select(station =>
                        Node(
                            "area",
                            Node("areaDesc", Text(station.Name == "" ? station.StationId : station.Name)),
                            Node("circle", $"{station.Latitude:0.#####},{station.Longitude:0.#####} {StationRadiusKm}"),
                            Node("geocode", Node("valueName", "station_id"), Node("value", Text(station.StationId)))
                        )
                    )
                )
            )
        );
    }

    /// <summary>Without the characters that XML cannot hold.</summary>
    public static string Text(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " "));

    private static string Description(ExtremeRainAlert alert) =>
        string.Join(
            '\n',
            [
                .. IncidentTracker.IsOpen(alert)
                    ? alert
                        .Stations.Take(10)
                        .Select(s =>
                            $"{s.StationId} {s.Name}: {AlertText.Percent(s.Probability)} in the {alert.WindowHours} h to {s.WindowEnd.UtcDateTime:d MMM HH:mm} UTC. Median {s.MedianMm} mm, one chance in ten of over {s.Quantile90Mm} mm."
                        )
                    : [],
                .. alert.Run.Notes,
                .. alert.Test ? [] : new[] { $"{ProductBuilder.Attribution(alert.Run.Source)}." },
            ]
        );

    // CAP allows neither Z nor fractions, and writes UTC as -00:00.
    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:s}-00:00";

    private static XElement Node(string name, params object?[] content) => new(Cap + name, content);
}
