using RainCast.Contracts;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>A history that breaks a promise.</summary>
internal sealed record Failure(List<Step> Steps, string Message, List<object> Log)
{
    public string Promise => Message.Split('\n')[0];

    /// <summary>Null if the history keeps them all.</summary>
    public static Failure Of(List<Step> steps, Tally tally)
    {
        var check = new HistoryCheck(tally);
        var error = Record.Exception(() => check.Play(steps));
        return error is null ? null : new Failure(steps, error.Message, check.Log);
    }

    /// <summary>Without the steps that it does not need.</summary>
    public Failure Reduced()
    {
        var least = this;
        for (var index = Steps.Count - 1; index > 0; index--)
        {
            List<Step> fewer = [.. least.Steps];
            fewer.RemoveAt(index);
            if (Of(fewer, new Tally()) is { } failure && failure.Promise == Promise)
                least = failure;
        }

        return least;
    }

    public override string ToString() => string.Join('\n', Log.Select(Describe).Prepend(Message));

    private static string Describe(object entry) =>
        entry is ExtremeRainAlert alert
            ? $"    {alert.SubscriptionId}: {alert.Status} {alert.Reason} {alert.IncidentId.ToString()[..4]}: {string.Join("; ", alert.Stations.Select(Describe))}"
            : $"  {entry}";

    private static string Describe(StationAtRisk station)
    {
        var periods = station.Periods.Select(period => $"{period.Level} {HourOf(period.Start)}-{HourOf(period.End)}");
        return $"{station.StationId} {string.Join(' ', periods)}";
    }

    private static double HourOf(DateTimeOffset time) => (time.UtcDateTime - MadeRun.Start).TotalHours;
}
