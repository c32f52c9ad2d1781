using System.Xml;
using System.Xml.Linq;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Products;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Cap;

/// <summary>
/// An alert in OASIS CAP 1.2, with Meteoalarm's parameters. Each level has an info block with its own stations as the area.
/// </summary>
internal static class CapMessage
{
    private const double StationRadiusKm = 5;
    private const int MostStationsDescribed = 10;
    private static readonly XNamespace Cap = "urn:oasis:names:tc:emergency:cap:1.2";

    /// <summary>In CAP a warning whose time has passed ends by its own expiry.</summary>
    public static bool IsNeededFor(ExtremeRainAlert alert) =>
        alert.Status != AlertStatus.Expired || alert.Reason is not (null or EndReasons.TimePassed);

    public static XDocument Of(ExtremeRainAlert alert, string sender)
    {
        var references = alert.Replaces.Select(earlier => $"{sender},{earlier.Id},{Time(earlier.IssuedAt)}");
        return new XDocument(
            Node(
                "alert",
                Node("identifier", alert.Id),
                Node("sender", sender),
                Node("sent", Time(alert.IssuedAt)),
                Node("status", Status(alert)),
                Node("msgType", MessageType(alert)),
                Node("scope", "Public"),
                alert.Replaces.Count == 0 ? null : Node("references", string.Join(' ', references)),
                Node("incidents", alert.IncidentId),
                ByLevel(alert).Select(Info)
            )
        );
    }

    /// <summary>Without the characters that XML cannot hold.</summary>
    public static string Text(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " "));

    private static string Status(ExtremeRainAlert alert) =>
        alert.Test ? "Test"
        : alert.CaseStudy || alert.Run.Simulated ? "Exercise"
        : "Actual";

    private static string MessageType(ExtremeRainAlert alert) =>
        alert.Replaces.Count == 0 ? "Alert"
        : alert.Status == AlertStatus.Expired ? "Cancel"
        : "Update";

    /// <summary>The alert as it is for the stations of each level, the gravest first.</summary>
    private static IEnumerable<ExtremeRainAlert> ByLevel(ExtremeRainAlert alert)
    {
        var levels = alert.Stations.GroupBy(station => station.Level ?? alert.Level).ToList();
        if (!alert.IsOpen() || levels.Count < 2)
            return [alert];
        return levels.Select(stations => Part(alert, stations.Key, [.. stations]));
    }

    private static ExtremeRainAlert Part(ExtremeRainAlert alert, AlertLevel level, List<StationAtRisk> stations)
    {
        var time = Period.Spanning(stations.SelectMany(station => station.PeriodsIn(alert)).Select(period => period.Time()));
        var part = alert with { Level = level, Stations = stations, StationCount = stations.Count, Start = time.Start, End = time.End };
        if (level == alert.Level)
            return part;
        var leading = stations[0];
        part = part with
        {
            WindowHours = leading.WindowHours ?? alert.WindowHours,
            ThresholdMm = leading.ThresholdMm ?? alert.ThresholdMm,
            Probability = leading.Chance(),
            AnyStation = false,
            Changes = [],
        };
        return AlertText.Worded(part);
    }

    private static XElement Info(ExtremeRainAlert alert)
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
            ("calibrated", alert.Stations is [var leading, ..] && leading.Calibrated),
            ("measured", alert.Stations.Any(station => station.Measured is not null)),
            ("beyond_training", alert.Stations.Any(station => station.BeyondTraining)),
        ];
        return Node(
            "info",
            Node("language", "en-GB"),
            Node("category", "Met"),
            Node("event", "Heavy rain"),
            Node("responseType", Response(alert)),
            Node("urgency", Urgency(alert)),
            Node("severity", severity),
            Node("certainty", Certainty(alert)),
            Node("onset", Time(alert.Start)),
            Node("expires", Time(alert.Expires)),
            Node("headline", Text(alert.Headline)),
            Node("description", Text(Description(alert))),
            parameters.Select(parameter => Node("parameter", Node("valueName", parameter.Name), Node("value", parameter.Value))),
            alert.Stations.Select(Area)
        );
    }

    private static string Response(ExtremeRainAlert alert) =>
        alert.Status == AlertStatus.Cleared ? "AllClear"
        : alert.IsOpen() ? "Prepare"
        : "None";

    private static string Urgency(ExtremeRainAlert alert) =>
        alert.Status is AlertStatus.Cleared or AlertStatus.Expired ? "Past"
        : IsObserved(alert) ? "Immediate"
        : alert.Start - alert.IssuedAt > TimeSpan.FromHours(1) ? "Future"
        : "Expected";

    private static string Certainty(ExtremeRainAlert alert) =>
        alert.Status == AlertStatus.Cleared || alert.Test ? "Unlikely"
        : IsObserved(alert) ? "Observed"
        : alert.Probability > 0.5 ? "Likely"
        : "Possible";

    private static bool IsObserved(ExtremeRainAlert alert) => alert.IsOpen() && alert.Stations.Any(AlertFacts.IsMeasuredAtItsLevel);

    private static XElement Area(StationAtRisk station) =>
        Node(
            "area",
            Node("areaDesc", Text(station.Label())),
            Node("circle", $"{station.Latitude:0.#####},{station.Longitude:0.#####} {StationRadiusKm}"),
            Node("geocode", Node("valueName", "station_id"), Node("value", Text(station.StationId)))
        );

    private static string Description(ExtremeRainAlert alert)
    {
        var text = new AlertText(alert);
        List<string> lines = [text.Description()];
        if (alert.IsOpen())
            lines.AddRange(alert.Stations.Take(MostStationsDescribed).Select(text.Line));
        lines.AddRange(alert.Run.Notes);
        if (!alert.Test)
            lines.Add($"{ProductBuilder.Attribution(alert.Run.Source)}.");
        return string.Join('\n', lines);
    }

    // CAP allows neither Z nor fractions, and writes UTC as -00:00.
    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:s}-00:00";

    private static XElement Node(string name, params object?[] content) => new(Cap + name, content);
}
