using RainCast.Core;

namespace RainCast.Warnings;

/// <summary>The times by which rain is taken for the same storm, and a change for news.</summary>
public static class StormTimes
{
    /// <summary>A start or end that moves by no more than this is no news. A warning stands this long past its end.</summary>
    public static readonly TimeSpan Slack = TimeSpan.FromHours(6);

    /// <summary>Rain that a gauge has measured is warned of for this long after it has ended, since the river has not peaked.</summary>
    public static readonly TimeSpan Runoff = TimeSpan.FromHours(24);

    /// <summary>Rain with less than this between its spells is one storm. An all-clear looks this far to each side of a warning.</summary>
    public static readonly TimeSpan DrySpell = TimeSpan.FromHours(24);

    /// <summary>If one storm goes from the forecast as another appears this close to it, it has moved.</summary>
    private static readonly TimeSpan FurthestMove = TimeSpan.FromDays(4);

    public static bool IsOneStormWith(this Period period, Period other) => period.GapTo(other) < DrySpell;

    public static bool CouldMoveTo(this Period period, Period other) => period.GapTo(other) <= FurthestMove;

    /// <summary>The time of each storm that these periods make, in order.</summary>
    internal static List<Period> Storms(IEnumerable<Period> periods)
    {
        List<Period> storms = [];
        foreach (var period in Period.Joined(periods))
        {
            if (storms.Count > 0 && storms[^1].IsOneStormWith(period))
                storms[^1] = storms[^1].SpanWith(period);
            else
                storms.Add(period);
        }

        return storms;
    }
}
