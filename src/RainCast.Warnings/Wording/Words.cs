using RainCast.Contracts;

namespace RainCast.Warnings.Wording;

/// <summary>The small words that all of an alert's texts share.</summary>
public static class Words
{
    private const int MostNamed = 3;

    public static string Name(this AlertLevel level) => level.ToString().ToLowerInvariant();

    public static string Name(this AlertStatus status) => status.ToString().ToLowerInvariant();

    public static string Label(this StationAtRisk station) => station.Name == "" ? station.StationId : station.Name;

    /// <summary>Never says 0% or 100%, which no forecast can know.</summary>
    public static string Percent(double probability) =>
        probability < 0.01 ? "under 1%"
        : probability > 0.99 ? "over 99%"
        : $"{100 * probability:F0}%";

    internal static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    internal static string Places(IReadOnlyCollection<StationAtRisk> stations, int? count = null) =>
        Places(stations.Select(Label), count ?? stations.Count);

    internal static string Places(IEnumerable<string> names, int count) =>
        string.Join(", ", names.Take(MostNamed)) + (count > MostNamed ? $" and {count - MostNamed} more" : "");
}
