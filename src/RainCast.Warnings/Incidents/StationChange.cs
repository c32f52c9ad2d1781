using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Warnings.Incidents;

/// <summary>How a station's levels over time differ from those that the subscriber was told.</summary>
internal sealed class StationChange
{
    private const int None = -1;

    /// <summary>Within one level, an amount must change by this factor to be news.</summary>
    private const double LargeFactor = 2;

    /// <summary>Or its chance by this much, as from one in four to almost certain.</summary>
    private const double LargeChance = 0.7;

    private readonly IReadOnlyList<WarningPeriod> told;
    private readonly IReadOnlyList<WarningPeriod> current;
    private readonly DateTime now;

    /// <param name="before">Null if the station was not in the alert. Otherwise it has its periods, as does the other.</param>
    public StationChange(StationAtRisk? before, StationAtRisk? after, DateTime now)
    {
        told = before?.Periods ?? [];
        current = after?.Periods ?? [];
        this.now = now;
        HasGrown = Top(current) > Top(told) || Ahead(current).Any(period => !Covers(told, period));
        HasEased = Ahead(told).Any(period => !Covers(current, period));
        IsNewlyMeasured = after?.Measured is { } measured && IsNews(measured, before?.Measured);
        IsRetracted = before?.Measured?.Expires > now && HasLostMeasured(before, after);
        var countsGauge = after?.Fallen?.Basis is FallenRain.ByGauge or FallenRain.ByBoth;
        HasOtherReadings = countsGauge && after?.Fallen?.Mm != (before?.Fallen?.Mm ?? 0);
        LargeChange = before is not null && after is not null ? LargeChangeOf(before, after) : null;
    }

    /// <summary>The gauge has passed a rule, and the subscriber does not know.</summary>
    public bool IsNewlyMeasured { get; }

    /// <summary>Rain that was told as measured has been corrected, or its gauge has come under doubt.</summary>
    public bool IsRetracted { get; }

    /// <summary>The figures count another amount of measured rain than those that were told.</summary>
    public bool HasOtherReadings { get; }

    /// <summary><c>stronger</c> or <c>weaker</c>, if the level is the same and the rain still to come is much changed.</summary>
    public string? LargeChange { get; }

    /// <summary>The station is at a level, at some time to come, of which the subscriber does not know.</summary>
    public bool HasGrown { get; }

    /// <summary>Something that the subscriber still expects will not come. Rain that has come and gone is no easing.</summary>
    public bool HasEased { get; }

    /// <summary>By how many levels the warning that the subscriber still expects has fallen. From yellow to none is one.</summary>
    public int LevelsLost => Math.Max(0, Top(Ahead(told)) - Top(current));

    public string[] Kinds => field ??= [.. FindKinds().OfType<string>()];

    private IEnumerable<string?> FindKinds()
    {
        yield return IsNewlyMeasured ? ChangeKinds.Measured : null;
        yield return IsRetracted ? ChangeKinds.ReadingsDoubted : null;
        if (told.Count == 0 || current.Count == 0)
        {
            yield return told.Count == 0 ? ChangeKinds.NewPlaces : ChangeKinds.Over;
            yield break;
        }

        yield return LevelKind();
        yield return TimeKind();
    }

    private static bool HasLostMeasured(StationAtRisk before, StationAtRisk? after) =>
        after?.Measured is null
        || after.Measured.Level < before.Measured?.Level
        || (before.GaugeDoubt is null && after.GaugeDoubt is not null);

    private bool IsNews(MeasuredRain measured, MeasuredRain? known)
    {
        if (known is null || measured.Level > known.Level)
            return true;
        var hasDoubled = measured.WindowHours <= known.WindowHours && measured.Mm >= LargeFactor * known.Mm;
        // A later burst may be milder than the one whose figures the station has.
        var ends = current.Where(period => period.End <= now).Select(period => (period.Level, period.End));
        bool WasTold((AlertLevel Level, DateTimeOffset End) rain) =>
            told.Any(period => period.Level >= rain.Level && rain.End <= period.End + StormTimes.Slack);
        return hasDoubled || !ends.Append((measured.Level, measured.Expires - StormTimes.Runoff)).All(WasTold);
    }

    private string? LargeChangeOf(StationAtRisk before, StationAtRisk after)
    {
        if (before.Level != after.Level || after.WindowEnd <= now)
            return null;
        if (IsMuchMore(after, before))
            return ChangeKinds.Stronger;
        // Rain that has begun to fall has not weakened just because less of it is left.
        var hasBegun = before.WindowStart <= now || before.HeaviestStart <= now;
        return !hasBegun && IsMuchMore(before, after) ? ChangeKinds.Weaker : null;
    }

    /// <summary>The two may have their figures from different rules, so the amount must have grown beside the threshold too.</summary>
    private static bool IsMuchMore(StationAtRisk one, StationAtRisk other)
    {
        static double Mm(StationAtRisk station) => Math.Max(station.HighestMm ?? station.Quantile90Mm, station.ThresholdMm ?? 0);
        var factor = Mm(one) / Mm(other);
        var isHeavier = factor >= LargeFactor && factor * other.ThresholdMm / one.ThresholdMm >= LargeFactor;
        return isHeavier || (one.ThresholdMm >= other.ThresholdMm && one.Chance() - other.Chance() >= LargeChance);
    }

    private static int Top(IEnumerable<WarningPeriod> periods) => periods.Select(period => (int)period.Level).DefaultIfEmpty(None).Max();

    private static IEnumerable<Period> AtLeast(IEnumerable<WarningPeriod> periods, AlertLevel level) =>
        periods.Where(period => period.Level >= level).Select(period => period.Time());

    private string? LevelKind() =>
        Top(current) > Top(told) ? ChangeKinds.Graver
        : Top(current) < Top(told) ? ChangeKinds.Milder
        : null;

    /// <summary>Judged at the gravest level that both have, and whose time has changed.</summary>
    private string? TimeKind()
    {
        if (!HasGrown && !HasEased)
            return null;
        for (var level = (AlertLevel)Math.Min(Top(told), Top(current)); level >= AlertLevel.Yellow; level--)
        {
            var gains = Ahead(current).Any(period => period.Level >= level && !Covers(told, period with { Level = level }));
            var loses = Ahead(told).Any(period => period.Level >= level && !Covers(current, period with { Level = level }));
            if (gains || loses)
                return TimeKind(level, gains, loses);
        }

        return null;
    }

    private string TimeKind(AlertLevel level, bool gains, bool loses)
    {
        if (!AtLeast(Ahead(current), level).Any())
            return ChangeKinds.Shorter;
        if (AtLeast(Ahead(current), level).Min(period => period.Start) > LastEnd(told, level))
            return ChangeKinds.Later;
        var toldStart = NextStart(told, level);
        var start = NextStart(current, level);
        if (start < toldStart - StormTimes.Slack)
            return ChangeKinds.Earlier;
        if (start > toldStart + StormTimes.Slack)
            return ChangeKinds.Later;
        if (gains && loses)
            return LastEnd(current, level) > LastEnd(told, level) ? ChangeKinds.Later : ChangeKinds.Earlier;
        return gains ? ChangeKinds.Longer : ChangeKinds.Shorter;
    }

    private static DateTime LastEnd(IEnumerable<WarningPeriod> periods, AlertLevel level) => AtLeast(periods, level).Max(one => one.End);

    // Rain that has begun has not moved just because time has passed.
    private DateTime NextStart(IEnumerable<WarningPeriod> periods, AlertLevel level) =>
        AtLeast(Ahead(periods), level).Select(period => period.From(now).Start).DefaultIfEmpty(now).Min();

    private IEnumerable<WarningPeriod> Ahead(IEnumerable<WarningPeriod> periods) => periods.Where(period => period.End > now);

    private bool Covers(IReadOnlyList<WarningPeriod> periods, WarningPeriod wanted)
    {
        var left = wanted.Time().From(now);
        var reach = AtLeast(periods, wanted.Level).Select(period => period.WidenedBy(StormTimes.Slack));
        return Period.Joined(reach).Exists(period => period.Contains(left));
    }
}
