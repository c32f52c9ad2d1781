using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Wording;

namespace RainCast.Warnings.Incidents;

/// <summary>
/// Gives alerts their ids and sequences. Both depend on the clock, since a store that is restored from a backup has forgotten
/// those that it gave out since.
/// </summary>
public static class AlertChain
{
    private const int MostReplaced = 20;

    public static ExtremeRainAlert First(ExtremeRainAlert content, DateTimeOffset issuedAt)
    {
        var incidentId = ContentHash.Id($"incident/{content.SubscriptionId}/{content.CaseStudy}/{content.Start:s}/{issuedAt.UtcTicks}");
        return Sealed(content with { IncidentId = incidentId, Sequence = 1, Status = AlertStatus.Raised, Replaces = [] }, issuedAt);
    }

    /// <param name="merged">The last alerts of incidents that become part of this one.</param>
    public static ExtremeRainAlert Next(
        ExtremeRainAlert last,
        ExtremeRainAlert content,
        DateTimeOffset issuedAt,
        IEnumerable<ExtremeRainAlert>? merged = null
    )
    {
        var seconds = last.CaseStudy ? 0 : issuedAt.ToUnixTimeSeconds() - last.IssuedAt.ToUnixTimeSeconds();
        var replaced = (merged ?? [])
            .Prepend(last)
            .Select(alert => new AlertReference { Id = alert.Id, IncidentId = alert.IncidentId, IssuedAt = alert.IssuedAt });
        var next = content with
        {
            IncidentId = last.IncidentId,
            Sequence = last.Sequence + (int)Math.Max(1, seconds),
            Replaces = [.. last.Replaces.TakeLast(MostReplaced), .. replaced],
        };
        // Another replica's clock may be behind, and the history is in order of time.
        return Sealed(next, issuedAt > last.IssuedAt ? issuedAt : last.IssuedAt);
    }

    /// <summary>Ends an incident without an all-clear.</summary>
    public static ExtremeRainAlert Expire(ExtremeRainAlert last, string reason, DateTimeOffset issuedAt, Guid? mergedInto = null) =>
        Next(last, last with { Status = AlertStatus.Expired, Reason = reason, MergedInto = mergedInto, Changes = [] }, issuedAt);

    /// <summary>Says what stands again, for a subscriber that may have heard something else since.</summary>
    public static ExtremeRainAlert Restate(ExtremeRainAlert last, ExtremeRainAlert current, DateTimeOffset issuedAt)
    {
        var restated = new AlertChange { Kind = ChangeKinds.Restated, StationIds = [] };
        return Next(last, current with { Status = AlertStatus.Updated, Changes = [restated], AsOf = null }, issuedAt);
    }

    private static ExtremeRainAlert Sealed(ExtremeRainAlert alert, DateTimeOffset issuedAt)
    {
        var id = ContentHash.Id($"{alert.IncidentId}/{alert.Sequence}/{issuedAt.UtcTicks}");
        return AlertText.Worded(alert with { Id = id, IssuedAt = issuedAt });
    }
}
