using RainCast.Contracts;

namespace RainCast.Benchmarks.Seasons;

/// <summary>The season's counts, as the tables of docs/alert-counts.md.</summary>
internal static class SeasonReport
{
    private static readonly string[] Measures =
        ["Storms", "Incidents", "Mean", "Median", "Most", "Runs that sent", "Every change: mean", "Every change: runs", "Floor"];

    private static readonly string[] Causes =
        ["Raised", "New places", "Graver", "Measured", "Other hours", "Stronger", "Eased", "Last"];

    public static void Print(List<Audience> audiences)
    {
        PrintTable(Measures, audiences, Counts);
        PrintTable(Causes, audiences, MeansByCause);
        Console.WriteLine($"\nMessages in all: {audiences.Sum(audience => audience.Messages.Count)}");
    }

    private static void PrintTable(string[] headings, List<Audience> audiences, Func<Audience, string[]> cellsOf)
    {
        Console.WriteLine($"\n| Subscription | {string.Join(" | ", headings)} |");
        Console.WriteLine($"|---|{string.Concat(headings.Select(_ => "---|"))}");
        foreach (var audience in audiences)
            Console.WriteLine($"| {audience.Name} | {string.Join(" | ", cellsOf(audience))} |");
    }

    private static List<double> MessagesByStorm(Audience audience) =>
        [.. audience.Messages.CountBy(message => (message.Alert.SubscriptionId, message.Storm)).Select(count => count.Value)];

    private static string[] Counts(Audience audience)
    {
        var byStorm = MessagesByStorm(audience);
        return
        [
            $"{byStorm.Count}",
            $"{audience.Messages.DistinctBy(message => message.Alert.IncidentId).Count()}",
            $"{byStorm.Average():F1}",
            $"{Timing.Median(byStorm)}",
            $"{byStorm.Max()}",
            $"{100.0 * audience.RunsThatSent / audience.RunsWhileOpen:F0}%",
            $"{(double)audience.RiskChanges / byStorm.Count:F1}",
            $"{100.0 * audience.RunsThatChangedRisks / audience.RunsWhileOpen:F0}%",
            $"{1 + (double)audience.NewHighs / byStorm.Count:F1}",
        ];
    }

    private static string[] MeansByCause(Audience audience)
    {
        double storms = MessagesByStorm(audience).Count;
        return Array.ConvertAll(Causes, cause => $"{audience.Messages.Count(message => CauseOf(message.Alert) == cause) / storms:F1}");
    }

    /// <summary>The first that applies.</summary>
    private static string CauseOf(ExtremeRainAlert alert)
    {
        bool Has(params string[] kinds) => alert.Changes.Any(change => kinds.Contains(change.Kind));
        if (alert.Status != AlertStatus.Updated)
            return alert.Status == AlertStatus.Raised ? "Raised" : "Last";
        if (Has(ChangeKinds.NewPlaces))
            return "New places";
        if (Has(ChangeKinds.Graver))
            return "Graver";
        if (Has(ChangeKinds.Measured))
            return "Measured";
        if (Has(ChangeKinds.Earlier, ChangeKinds.Later, ChangeKinds.Longer))
            return "Other hours";
        return Has(ChangeKinds.Stronger) ? "Stronger" : "Eased";
    }
}
