using RainCast.Contracts;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Wording;

/// <summary>An alert in words. They are made from its fields alone, and nothing reads them back.</summary>
/// <param name="local">Writes a time with its zone. Without it, times are UTC.</param>
public sealed class AlertText(ExtremeRainAlert alert, Func<DateTimeOffset, string>? local = null)
{
    private readonly TimeText times = new(local, showsYear: alert.CaseStudy || alert.Reason == EndReasons.RunWithdrawn);

    private List<Caution> Cautions => field ??= [.. Caution.Of(alert)];

    /// <summary>The alert with its headline and description.</summary>
    public static ExtremeRainAlert Worded(ExtremeRainAlert alert)
    {
        var text = new AlertText(alert);
        return alert with { Headline = text.Headline(), Description = text.Description() };
    }

    public string Headline() => new HeadlineText(alert, Cautions, times).Write();

    /// <summary>All of the alert in a few sentences, with its cautions last.</summary>
    public string Description() => string.Join(' ', Cautions.Select(caution => caution.Sentence).Prepend(Summary()));

    /// <summary>The description without its cautions.</summary>
    public string Summary()
    {
        if (alert.Test)
            return "This is a test of the subscription's channels. No rain is forecast.";
        var sentences = alert.IsOpen() ? Warning() : [Ending()];
        var changes = alert.Changes.Where(change => alert.Status == AlertStatus.Updated || change.Kind == ChangeKinds.OtherWarning);
        return string.Join(' ', sentences.Concat(changes.Select(ChangeText.Brief)));
    }

    /// <summary>One station's levels, times and figures.</summary>
    public string Line(StationAtRisk station) => new StationText(station, alert, times).Line();

    private IEnumerable<string> Warning()
    {
        var gravest = alert.Stations[0];
        var text = new StationText(gravest, alert, times);
        var others = alert.StationCount - 1;
        var time = alert.TimeAt(alert.Level);
        var place = alert.AnyStation && others > 0 ? $"{gravest.Label()} or any other station" : gravest.Label();
        var lead = text.IsOnlyMeasured
            ? text.Measured(place: gravest.Label())
            : $"{Words.Percent(alert.Probability)} chance of {text.Criterion} at {place}{text.Span()}.";
        yield return $"{alert.Level} rain warning, {times.Between(time.Start, time.End)}: {lead}";
        if (!text.IsOnlyMeasured)
            yield return text.Amounts(isOneOfSeveral: gravest.Within is not null || alert.AnyStation);
        foreach (var remark in text.Remarks())
            yield return remark;
        if (others > 0)
            yield return $"{others} more {(others == 1 ? "station is" : "stations are")} at risk.";
        foreach (var sentence in alert.Measured ? MeasuredElsewhere() : [])
            yield return sentence;
        if (time != alert.Time())
            yield return $"With milder levels, it lasts from {times.Between(alert.Start, alert.End)}.";
        if (alert.Measured && alert.Stations.Max(station => station.Measured?.Expires) is { } until)
            yield return $"Rivers rise after the rain, so what was measured is warned of until {times.At(until)}.";
    }

    /// <summary>The other stations whose gauges have passed a rule, those with news first.</summary>
    private IEnumerable<string> MeasuredElsewhere()
    {
        const int MostTold = 3;
        var others = alert.Stations.Skip(1);
        var measured = others.Where(station => station.Measured is not null).OrderByDescending(alert.IsNewlyMeasured).ToList();
        foreach (var station in measured.Take(MostTold))
            yield return new StationText(station, alert, times).Measured(station.Label());
        if (measured.Count > MostTold)
            yield return $"{measured.Count - MostTold} more gauge(s) have passed a threshold.";
    }

    private string Ending()
    {
        // The stations differ in level and threshold, so only the warning as a whole is named.
        var atLevel = alert.Stations.All(station => (station.Level ?? alert.Level) == alert.Level);
        var level = atLevel ? $"{alert.Level.Name()} warning" : $"warning (up to {alert.Level.Name()})";
        var subject = $"the {level} for {Words.Places(alert.Stations, alert.StationCount)} from {times.Between(alert.Start, alert.End)}";
        var chance = $"the chance of more than {alert.ThresholdMm} mm in {alert.WindowHours} h is {Words.Percent(alert.Probability)}"
            + (alert.StationCount > 1 && !alert.AnyStation ? " where it is highest" : "");
        var cleared = $"Cleared: {subject} is taken back.";
        return alert.Reason switch
        {
            EndReasons.ForecastFell => $"{cleared} By the newest run, {chance}.",
            EndReasons.ModelChanged => $"{cleared} The model has changed, and by the newest run {chance}.",
            EndReasons.LessHasFallen when alert.Measured =>
                $"{cleared} The readings that it told of have been corrected, and pass no threshold now. For what is to come, {chance}.",
            EndReasons.LessHasFallen => $"{cleared} With the gauges' latest readings, {chance}.",
            EndReasons.SourceStopped =>
                $"{cleared} The source that expected the rain has sent no new run, and by {alert.Run.Source} {chance}.",
            EndReasons.RainOver => $"Expired: {subject} has ended. Its rain has fallen or its hours have passed, and no more is expected.",
            EndReasons.ReadingsDoubted =>
                $"Withdrawn: {subject} rested on readings that have been corrected or deleted, or are no longer believed. This is no all-clear.",
            EndReasons.Merged => $"Merged: {subject} goes on as part of another. This is no all-clear.",
            EndReasons.SubscriptionChanged =>
                $"Ended: the subscription has changed, and no longer asks for {subject}. This is no all-clear.",
            EndReasons.SubscriptionRemoved => $"Ended: the subscription is deleted, and with it {subject}. This is no all-clear.",
            EndReasons.RunWithdrawn => $"Withdrawn: {subject} came from a run that was dated in the future.",
            _ => $"Expired: {subject} has run its course.",
        };
    }
}
