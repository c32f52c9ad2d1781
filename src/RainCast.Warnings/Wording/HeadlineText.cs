using RainCast.Contracts;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Wording;

/// <summary>An alert in one line. Where that is too long, it gives up detail, and the description has all of it.</summary>
internal sealed class HeadlineText(ExtremeRainAlert alert, List<Caution> cautions, TimeText times)
{
    /// <summary>What CAP's readers show without cutting it.</summary>
    private const int MostCharacters = 140;

    private const int ShortestName = 16;

    /// <summary>A high amount of this many times the threshold is worth its place.</summary>
    private const double MuchMore = 1.5;

    public string Write()
    {
        if (alert.Test)
            return "[TEST] This is a test of the subscription's channels. No rain is forecast.";
        var tags = cautions.Where(caution => caution.Tag is not null).Select(caution => $"[{caution.Tag}] ").ToList();
        var name = alert.Stations is [var gravest, ..] ? gravest.Label() : "";
        var forms =
            from tagCount in Enumerable.Range(0, tags.Count + 1).Reverse()
            from place in new[] { name, Shortened(name) }
            from text in alert.IsOpen() ? Warnings(place) : Endings(place)
            select string.Concat(tags.Take(tagCount)) + text;
        return forms.FirstOrDefault(form => form.Length <= MostCharacters) ?? $"{alert.Level} rain warning, {alert.Status.Name()}.";
    }

    private static string Shortened(string name)
    {
        if (name.Length <= ShortestName)
            return name;
        var length = char.IsHighSurrogate(name[ShortestName - 2]) ? ShortestName - 2 : ShortestName - 1;
        return name[..length].TrimEnd() + "…";
    }

    private static string WithOthers(string place, int count) => count > 1 ? $"{place} and {count - 1} more" : place;

    /// <summary>The fullest first.</summary>
    private IEnumerable<string> Warnings(string place)
    {
        var atLevel = alert.Stations.TakeWhile(station => station.Level == alert.Level).Count();
        var opening = $"{alert.Level} rain warning for {WithOthers(place, atLevel)}";
        // Only the first station is named, so the figure is said to be its own wherever there are others.
        var there = atLevel == 1 || alert.AnyStation ? "" : " at the worst";
        var gravest = alert.Stations[0];
        if (gravest.IsMeasuredAtItsLevel() && gravest.Measured is { } measured)
        {
            var amount = $"{measured.Mm} mm measured in {StationText.Duration(measured)}";
            var ahead = alert.TimeAt(alert.Level).End > (alert.AsOf ?? alert.IssuedAt).AddHours(1) ? ", more to come" : "";
            yield return $"{opening}: {amount} to {times.At(measured.End)}{ahead}.";
            yield return $"{opening}: {amount}.";
            yield break;
        }

        var time = alert.TimeAt(alert.Level);
        var chance = $"{Words.Percent(alert.Probability)} chance of over {alert.ThresholdMm} mm in {alert.WindowHours} h"
            + (alert.AnyStation ? " at some station" : "");
        var more = gravest.HighestMm >= MuchMore * alert.ThresholdMm ? $", perhaps {gravest.HighestMm:F0} mm" : "";
        if (alert.Measured && alert.Stations.FirstOrDefault(alert.IsNewlyMeasured) is { Measured: not null } news)
        {
            var burst = $"{news.Measured?.Mm} mm measured at {Shortened(news.Label())}.";
            yield return $"{opening} from {times.At(time.Start)}: {chance}. {burst}";
            yield return $"{opening} from {times.At(time.Start)}. {burst}";
        }

        yield return $"{opening}, {times.Between(time.Start, time.End)}: {chance}{more}{there}.";
        yield return $"{opening}, {times.Between(time.Start, time.End)}: {chance}{more}.";
        yield return $"{opening} from {times.At(time.Start)}: {chance}{more}.";
        yield return $"{opening} from {times.At(time.Start)}: {chance}.";
        yield return $"{opening} from {times.At(time.Start)}.";
    }

    private IEnumerable<string> Endings(string place)
    {
        var (word, fate) = alert.Reason switch
        {
            EndReasons.LessHasFallen when alert.Measured => ("Cleared", "is taken back, as its readings were corrected"),
            _ when alert.Status == AlertStatus.Cleared => ("Cleared", "is taken back"),
            EndReasons.Merged => ("Merged", "goes on in another. No all-clear"),
            EndReasons.SubscriptionChanged or EndReasons.SubscriptionRemoved => ("Ended", "is no longer asked for. No all-clear"),
            EndReasons.RunWithdrawn => ("Withdrawn", "came from a run dated in the future"),
            EndReasons.ReadingsDoubted => ("Withdrawn", "rested on withdrawn readings. No all-clear"),
            _ => ("Expired", "has ended"),
        };
        var other = alert.Changes.Any(change => change.Kind == ChangeKinds.OtherWarning) ? " Another warning stands." : "";
        var subject = $"{word}: the rain warning for {WithOthers(place, alert.StationCount)}";
        yield return $"{subject}, {times.Between(alert.Start, alert.End)}, {fate}.{other}";
        yield return $"{subject} from {times.At(alert.Start)} {fate}.{other}";
        yield return $"{subject} {fate}.{other}";
    }
}
