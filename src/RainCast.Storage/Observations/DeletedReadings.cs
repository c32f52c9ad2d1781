using RainCast.Core;
using RainCast.Core.Observations;

namespace RainCast.Storage.Observations;

/// <summary>Notes which readings were deleted on purpose. Any other that goes from the store is lost, and must not ease a warning.</summary>
public sealed record DeletedReadings(int FormatVersion, IReadOnlyList<GaugeSpan> Spans)
{
    private const string Key = "archive/deleted-readings.json";

    /// <summary>No warning rests on readings that are older than this beside the newest.</summary>
    private static readonly TimeSpan Kept = TimeSpan.FromDays(14);

    public static async Task<IReadOnlyList<GaugeSpan>> ReadAsync(IStore store, CancellationToken cancel) =>
        (await store.ReadAsync<DeletedReadings>(Key, cancel))?.Spans ?? [];

    /// <summary>Call it before the readings are deleted. A damaged list is begun anew.</summary>
    internal static async Task NoteAsync(IStore store, IEnumerable<GaugeReading> readings, CancellationToken cancel)
    {
        var byStation = readings.GroupBy(reading => reading.StationId, reading => reading.Period);
        var added = byStation.Select(station => new GaugeSpan(station.Key, Period.Spanning(station))).ToList();
        if (added.Count == 0)
            return;
        byte[] With(byte[]? stored)
        {
            var all = Parse(stored).Union(added).ToList();
            var oldest = added.Max(span => span.Period.End) - Kept;
            return Documents.Serialize(new DeletedReadings(1, all.FindAll(span => span.Period.End >= oldest)));
        }

        await store.UpdateBytesAsync(Key, With, cancel);
    }

    private static IReadOnlyList<GaugeSpan> Parse(byte[]? stored)
    {
        try
        {
            return stored is null ? [] : Documents.Parse<DeletedReadings>(Key, stored).Spans;
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }
}
