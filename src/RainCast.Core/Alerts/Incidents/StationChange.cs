using RainCast.Contracts;

namespace RainCast.Core.Alerts.Incidents;

/// <summary>How a station's levels over time differ from those that the subscriber was told.</summary>
internal sealed class StationChange
{
    private const int None = -1;

    private readonly IReadOnlyList<WarningPeriod> told;
    private readonly IReadOnlyList<WarningPeriod> pictured;
    private readonly DateTime now;

    public StationChange(IReadOnlyList<WarningPeriod> told, IReadOnlyList<WarningPeriod> pictured, DateTime now)
    {
        this.told = told;
        this.pictured = pictured;
        this.now = now;
        HasGrown = Ahead(pictured).Any(period => !Covers(told, period));
        HasEased = Ahead(told).Any(period => !Covers(pictured, period));
    }

    /// <summary>The station is at a level, at some time to come, of which the subscriber does not know.</summary>
    public bool HasGrown { get; }

    /// <summary>Something that the subscriber still expects will not come. Rain that has come and gone is no easing.</summary>
    public bool HasEased { get; }

    /// <summary>By how many levels the warning that the subscriber still expects has fallen. From yellow to none is one.</summary>
    public int LevelsLost => Math.Max(0, Top(Ahead(told)) - Top(pictured));

    public string[] Kinds => field ??= [.. FindKinds()];

    private IEnumerable<string> FindKinds()
    {
        if (told.Count == 0 || pictured.Count == 0)
            return [told.Count == 0 ? ChangeKinds.NewPlaces : ChangeKinds.Over];
        return new[] { LevelKind(), TimeKind() }.OfType<string>();
    }

    private static int Top(IEnumerable<WarningPeriod> periods) => periods.Select(period => (int)period.Level).DefaultIfEmpty(None).Max();

    private static IEnumerable<Period> AtLeast(IEnumerable<WarningPeriod> periods, AlertLevel level) =>
        periods.Where(period => period.Level >= level).Select(period => period.Time());

    private string? LevelKind() =>
        Top(pictured) > Top(told) ? ChangeKinds.Graver
        : Top(pictured) < Top(told) ? ChangeKinds.Milder
        : null;

    /// <summary>Judged at the gravest level that both have, and whose time has changed.</summary>
    private string? TimeKind()
    {
        if (!HasGrown && !HasEased)
            return null;
        for (var level = (AlertLevel)Math.Min(Top(told), Top(pictured)); level >= AlertLevel.Yellow; level--)
        {
            var gains = Ahead(pictured).Any(period => period.Level >= level && !Covers(told, period with { Level = level }));
            var loses = Ahead(told).Any(period => period.Level >= level && !Covers(pictured, period with { Level = level }));
            if (gains || loses)
                return TimeKind(level, gains, loses);
        }

        return null;
    }

    private string TimeKind(AlertLevel level, bool gains, bool loses)
    {
        var toldStart = NextStart(told, level);
        var start = NextStart(pictured, level);
        if (start < toldStart - StormTimes.Slack)
            return ChangeKinds.Earlier;
        if (start > toldStart + StormTimes.Slack)
            return ChangeKinds.Later;
        return gains || !loses ? ChangeKinds.Longer : ChangeKinds.Shorter;
    }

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
