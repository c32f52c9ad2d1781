using System.Text.Json.Serialization;

namespace RainCast.Core;

/// <summary>The time from a start up to an end, in UTC.</summary>
public readonly record struct Period
{
    [JsonConstructor]
    public Period(DateTime start, DateTime end)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(end, start);
        Start = start;
        End = end;
    }

    public DateTime Start { get; }

    public DateTime End { get; }

    [JsonIgnore]
    public TimeSpan Length => End - Start;

    public static Period Between(DateTimeOffset start, DateTimeOffset end) => new(start.UtcDateTime, end.UtcDateTime);

    /// <summary>From the first start to the last end.</summary>
    public static Period Spanning(IEnumerable<Period> periods) => periods.Aggregate((span, next) => span.SpanWith(next));

    /// <summary>The same time in order, with periods that overlap or touch made into one.</summary>
    public static List<Period> Joined(IEnumerable<Period> periods)
    {
        List<Period> sorted = [.. periods];
        sorted.Sort((one, other) => one.Start.CompareTo(other.Start));
        List<Period> joined = [];
        foreach (var period in sorted)
        {
            if (joined.Count > 0 && joined[^1].Touches(period))
                joined[^1] = joined[^1].SpanWith(period);
            else
                joined.Add(period);
        }

        return joined;
    }

    public bool IsOver(DateTime now) => End <= now;

    public bool Overlaps(Period other) => Start < other.End && other.Start < End;

    public bool Touches(Period other) => Start <= other.End && other.Start <= End;

    public bool Contains(Period other) => Start <= other.Start && other.End <= End;

    /// <summary>Zero if they touch.</summary>
    public TimeSpan GapTo(Period other) => Touches(other) ? TimeSpan.Zero : Later(Start, other.Start) - Earlier(End, other.End);

    public Period SpanWith(Period other) => new(Earlier(Start, other.Start), Later(End, other.End));

    /// <summary>They must touch.</summary>
    public Period SharedWith(Period other) => new(Later(Start, other.Start), Earlier(End, other.End));

    public Period WidenedBy(TimeSpan margin) => new(Start - margin, End + margin);

    /// <summary>What is left of a period that is not over.</summary>
    public Period From(DateTime now) => new(Later(Start, now), End);

    private static DateTime Earlier(DateTime one, DateTime other) => one < other ? one : other;

    private static DateTime Later(DateTime one, DateTime other) => one > other ? one : other;
}
