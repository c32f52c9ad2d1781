using System.Text.RegularExpressions;

namespace RainCast.Tests.Deployment.Drill;

/// <summary>How a fault shows in the metrics.</summary>
/// <param name="Series">The name, and any label.</param>
internal sealed record Symptom(string Series, Func<double, bool> Shows)
{
    public static Symptom StoreDown { get; } = new("raincast_store_up", up => up == 0);

    public static Symptom BrokerDown { get; } = new("raincast_broker_up", up => up == 0);

    public static Symptom UnfinishedRun { get; } = new("raincast_oldest_unfinished_run_age_seconds", seconds => seconds > 1);

    public static Symptom[] All { get; } =
    [StoreDown, BrokerDown, UnfinishedRun, Undelivered("cap"), Undelivered("topic"), Undelivered("webhook")];

    public static Symptom Undelivered(string channel) =>
        new($"raincast_oldest_undelivered_alert_seconds{{channel=\"{channel}\"", seconds => seconds > 1);

    public bool IsIn(string metrics) =>
        Regex.Match(metrics, $@"(?m)^{Regex.Escape(Series)}\S* (\S+)") is { Success: true } line
        && Shows(double.Parse(line.Groups[1].Value));
}
