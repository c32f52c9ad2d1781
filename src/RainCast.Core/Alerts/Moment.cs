using System.Collections.Concurrent;
using RainCast.Core.Alerts.Incidents;
using RainCast.Core.Alerts.Pictures;

namespace RainCast.Core.Alerts;

/// <summary>One evaluation of any number of subscriptions against the same runs: its time, and the work that they share.</summary>
/// <param name="now">The time of the weather: the clock's, or in a case study that of its newest run.</param>
public sealed class Moment(DateTime now, DateTimeOffset issuedAt, bool isCaseStudy)
{
    private readonly ConcurrentDictionary<Risk, Risk> risks = new();

    public DateTime Now => now;

    public DateTimeOffset IssuedAt => issuedAt;

    public bool IsCaseStudy => isCaseStudy;

    internal Memo<Risk[]> Sightings { get; } = new();

    internal Memo<Risk[]> StationPictures { get; } = new();

    internal Memo<StationDescription> Descriptions { get; } = new();

    internal Memo<StationChange> Changes { get; } = new();

    public static Moment Live(DateTimeOffset now) => new(now.UtcDateTime, now, isCaseStudy: false);

    /// <summary>One object for equal risks, so that the memos know them for the same.</summary>
    internal Risk Shared(Risk risk) => risks.GetOrAdd(risk, risk);
}
