using RainCast.Contracts;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Wording;

namespace RainCast.Cli;

internal static class AlertOutput
{
    private const int MostStationsShown = 3;

    public static string Headline(ExtremeRainAlert alert) => $"ALERT {alert.Status.Name()} for {alert.SubscriptionId}: {alert.Headline}";

    public static void Print(TextWriter output, IEnumerable<ExtremeRainAlert> alerts)
    {
        foreach (var alert in alerts)
        {
            output.WriteLine(Headline(alert));
            var text = new AlertText(alert);
            // A new warning's description only repeats its first station's line.
            if (alert.Status != AlertStatus.Raised)
                output.WriteLine($"  {text.Summary()}");
            foreach (var station in alert.Stations.Take(alert.IsOpen() ? MostStationsShown : 0))
                output.WriteLine($"  {text.Line(station)}");
        }
    }
}
