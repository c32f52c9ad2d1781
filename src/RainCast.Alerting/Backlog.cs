using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Storage;

namespace RainCast.Alerting;

/// <summary>How many things wait at one place, and since when the oldest has.</summary>
public sealed record Waiting(string Place, int Count, DateTimeOffset? Since)
{
    internal static Waiting Of(string place, IEnumerable<DateTimeOffset> times)
    {
        var all = times.ToList();
        return new Waiting(place, all.Count, all.Count == 0 ? null : all.Min());
    }
}

/// <summary>What is on its way to the subscribers: first it waits for evaluation, then in the outbox, and then on each channel.</summary>
public sealed class Backlog(IStore store, DeliveryLog deliveries, AlertStateStore states, DueEvaluations due, TimeProvider clock)
{
    public const string Outbox = "outbox";

    private Dictionary<string, DateTimeOffset> markedAt = [];

    /// <summary>One for every channel, also where nothing waits.</summary>
    public async Task<List<Waiting>> ChannelsAsync(CancellationToken cancel)
    {
        var issued = (await deliveries.PendingAsync(null, cancel)).ToLookup(id => id.Lane.Channel, id => id.IssuedAt);
        return [.. ChannelNames.All.Select(channel => Waiting.Of(channel, issued[channel]))];
    }

    public async Task<Waiting> EvaluationsAsync(CancellationToken cancel)
    {
        Dictionary<string, DateTimeOffset> times = [];
        foreach (var marker in await due.ListAsync(cancel))
            times[marker.Key] = markedAt.TryGetValue(marker.Key, out var known) ? known : await TimeOfAsync(marker, cancel);
        markedAt = times;
        return Waiting.Of("evaluation", times.Values);
    }

    public async Task<AlertCounts> CountsAsync(CancellationToken cancel)
    {
        var state = (await states.ReadAsync(cancel)).State;
        var outbox = Waiting.Of(Outbox, state.Outbox.Select(alert => alert.IssuedAt));
        return new AlertCounts(state.Standing().Count(alert => !alert.CaseStudy), state.BlindAt(clock.GetUtcNow()).Count, outbox);
    }

    // A marker that does not tell its time has waited at least since it was first seen.
    private async Task<DateTimeOffset> TimeOfAsync(DueEvaluation marker, CancellationToken cancel)
    {
        if (marker.ManifestKey is null)
            return marker.MarkedAt ?? clock.GetUtcNow();
        try
        {
            return (await store.ReadAsync<Manifest>(marker.ManifestKey, cancel))?.PublishedAt ?? clock.GetUtcNow();
        }
        catch (InvalidDataException)
        {
            // The evaluation reports it.
            return clock.GetUtcNow();
        }
    }
}

public sealed record AlertCounts(int OpenIncidents, int BlindSubscriptions, Waiting Outbox);
