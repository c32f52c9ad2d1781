using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Delivery.Email;

/// <param name="Level">Null for a line that warns of nothing.</param>
internal sealed record MailLine(string Text, AlertLevel? Level = null);

internal sealed record MailSection(string Heading, List<MailLine> Lines);

/// <summary>What a mail says. The plain and the HTML part are both made from this, so that they cannot differ.</summary>
/// <param name="Level">Null unless it warns.</param>
internal sealed record MailContent(string Title, AlertLevel? Level, string Headline, List<MailSection> Sections, string Footer)
{
    public bool IsAllClear { get; private init; }

    public static MailContent Of(ExtremeRainAlert alert, Subscription subscription, LocalClock clock)
    {
        var text = new AlertText(alert, clock.Write);
        MailSection[] sections = [Cautions(alert), Changes(alert), alert.IsOpen() ? AtRisk(alert, text) : Formerly(alert)];
        var footer = $"Times are for {clock.ZoneName}. Issued {clock.Write(alert.IssuedAt)}"
            + (alert.Test ? ". " : $", from the {alert.Run.Source} run of {clock.Write(alert.Run.RunTime)}. ")
            + (alert.IsOpen() ? $"Without another mail, it ends {clock.Write(alert.Expires)}. " : "")
            + $"RainCast.Ops sends this for the subscription '{subscription.Id}'. Alert {alert.Id}.";
        return new MailContent(
            $"{Kind(alert)}: {NameOf(subscription)}",
            alert.IsOpen() ? alert.Level : null,
            text.Summary(),
            [.. sections.Where(section => section.Lines.Count > 0)],
            footer
        )
        {
            IsAllClear = alert.Status == AlertStatus.Cleared && !GoesOnInAnother(alert),
        };
    }

    public static string NameOf(Subscription subscription) => subscription.Name == "" ? subscription.Id : subscription.Name;

    /// <summary>Whether some of an ended warning's stations are still warned of. It must then not look like an all-clear.</summary>
    public static bool GoesOnInAnother(ExtremeRainAlert ended) =>
        ended.Reason == EndReasons.Merged || ended.Changes.Any(change => change.Kind == ChangeKinds.OtherWarning);

    public string Plain()
    {
        var sections = Sections.Select(section => $"{section.Heading}\n{string.Join('\n', section.Lines.Select(PlainLine))}");
        string[] paragraphs = [Title, Headline, .. sections, Footer];
        return string.Join("\n\n", paragraphs) + "\n";
    }

    private static string PlainLine(MailLine line) =>
        $"- {(line.Level is { } level ? $"{level.Name().ToUpperInvariant()}: " : "")}{line.Text.ReplaceLineEndings(" ")}";

    private static string Kind(ExtremeRainAlert alert) =>
        alert switch
        {
            { Test: true } => "Test",
            { Status: AlertStatus.Raised } => $"{alert.Level} rain warning",
            { Status: AlertStatus.Updated } => $"{alert.Level} rain warning, updated",
            _ when GoesOnInAnother(alert) => "This rain warning has ended, and another stands",
            { Status: AlertStatus.Cleared } => "All clear",
            _ => "Rain warning ended",
        };

    private static MailSection Cautions(ExtremeRainAlert alert)
    {
        // A run's notes are about its figures, and a warning that has run out gives none.
        var notes = alert.Status == AlertStatus.Expired ? [] : alert.Run.Notes;
        var texts = Caution.Of(alert).Select(caution => caution.Sentence).Union(notes);
        return new MailSection("Cautions", [.. texts.Select(text => new MailLine(text))]);
    }

    private static MailSection Changes(ExtremeRainAlert alert)
    {
        var told = alert.Changes.Where(change => alert.Status == AlertStatus.Updated || change.Kind == ChangeKinds.OtherWarning);
        return new MailSection("What has changed", [.. told.Select(change => new MailLine(ChangeText.InFull(change)))]);
    }

    private static MailSection AtRisk(ExtremeRainAlert alert, AlertText text) =>
        new("Stations", [.. alert.Stations.Select(one => new MailLine(text.Line(one), one.Level ?? alert.Level))]);

    // Their levels and figures are the last warning's, and would read as standing.
    private static MailSection Formerly(ExtremeRainAlert alert) =>
        new("The warning was for", [.. alert.Stations.Select(station => new MailLine($"{station.StationId} {station.Name}".Trim()))]);
}
