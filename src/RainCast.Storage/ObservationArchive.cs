using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Stations;
using RainCast.Storage.Observations;

namespace RainCast.Storage;

/// <summary>The readings that end on one day.</summary>
/// <param name="Damage">Why the day's blob cannot be read, if it cannot.</param>
public sealed record StoredDay(DateTime Day, List<GaugeReading> Readings, string? Damage = null);

/// <summary>Gauge readings as they were reported, a blob for each day. They are summed into windows only when they are used.</summary>
public sealed class ObservationArchive(IStore store)
{
    /// <summary>A reading replaces an earlier one of the same station and period. Importing the same again changes nothing.</summary>
    public async Task<ObservationImport> ImportAsync(IEnumerable<GaugeReading> readings, CancellationToken cancel)
    {
        using var spool = new ReadingSpool();
        spool.BeginFile("The readings", repeatsAreCorrections: true);
        foreach (var reading in readings)
            spool.Add(reading);
        return (await ImportAsync(spool, cancel))[0];
    }

    /// <summary>Stores nothing if a file contradicts itself.</summary>
    /// <returns>What became of each file's readings.</returns>
    public async Task<IReadOnlyList<ObservationImport>> ImportAsync(ReadingSpool spool, CancellationToken cancel) =>
        await new SpoolImport(store, spool, await DaysAsync(cancel)).RunAsync(cancel);

    /// <summary>The days on which readings end, in order.</summary>
    public async Task<List<DateTime>> DaysAsync(CancellationToken cancel) =>
        [.. (await store.ListAsync(ObservationDay.Root, cancel)).Select(ObservationDay.DayOf)];

    /// <summary>Changes when a reading is added or corrected on a day from the first time's to the second's.</summary>
    public async Task<string> FingerprintAsync(DateTime? from, DateTime to, CancellationToken cancel)
    {
        var days = await store.ListVersionsAsync(ObservationDay.Root, cancel);
        bool IsWithin(DateTime day) => !(day < from?.Date) && day <= to;
        return ContentHash.Brief(string.Join('/', days.Where(day => IsWithin(ObservationDay.DayOf(day.Key)))));
    }

    /// <summary>By station and then time, with those that are set aside among them.</summary>
    public Task<List<GaugeReading>> ReadDayAsync(DateTime day, CancellationToken cancel) => ObservationDay.ReadAsync(store, day, cancel);

    /// <summary>The readings that end on the period's days, those that are set aside among them.</summary>
    /// <param name="onDamaged">Is told of a day that cannot be read. The others are still returned.</param>
    public async Task<List<GaugeReading>> ReadAsync(Period period, Action<string> onDamaged, CancellationToken cancel)
    {
        var days = await ReadDaysAsync(period, cancel);
        foreach (var damage in days.Select(day => day.Damage).OfType<string>())
            onDamaged(damage);
        return [.. days.SelectMany(day => day.Readings)];
    }

    /// <summary>The same by day, for each that has a blob.</summary>
    public async Task<List<StoredDay>> ReadDaysAsync(Period period, CancellationToken cancel)
    {
        var firstKey = ObservationDay.KeyOf(period.Start);
        var sharedPrefix = firstKey[..firstKey.AsSpan().CommonPrefixLength(ObservationDay.KeyOf(period.End))];
        var listed = (await store.BrowseAsync(sharedPrefix, cancel)).ToDictionary(blob => blob.Key);
        List<StoredDay> days = [];
        for (var day = period.Start.Date; day <= period.End; day = day.AddDays(1))
        {
            try
            {
                if (listed.TryGetValue(ObservationDay.KeyOf(day), out var blob) && await store.ReadListedAsync(blob, cancel) is { } stored)
                    days.Add(new StoredDay(day, ObservationDay.Unpack(day, stored.Content)));
            }
            catch (InvalidDataException error)
            {
                days.Add(new StoredDay(day, [], error.Message));
            }
        }

        return days;
    }

    /// <summary>Leaves out the readings of stations that these stations' ids match, but that the store's list keeps apart.</summary>
    public async Task<List<GaugeReading>> WithoutNamesakesAsync(
        List<GaugeReading> readings,
        IReadOnlyList<Station> stations,
        Action<string> onDamaged,
        CancellationToken cancel
    )
    {
        var ids = new StationIds(stations);
        var respelled = readings.Select(reading => reading.StationId).Distinct().Where(id => (ids.Find(id) ?? id) != id).ToList();
        if (respelled.Count == 0)
            return readings;
        try
        {
            var catalog = await CatalogAsync(cancel);
            var namesakes = respelled.Where(id => ids.Find(id, catalog) is null).ToHashSet();
            return readings.FindAll(reading => !namesakes.Contains(reading.StationId));
        }
        catch (InvalidDataException error)
        {
            onDamaged(error.Message);
            return readings;
        }
    }

    /// <summary>
    /// Gives a function that fills in runs' observations. It keeps only the days of the last run, so give it runs in time order.
    /// </summary>
    public async Task<Func<EnsembleRun, Task>> JoinerAsync(CancellationToken cancel)
    {
        var days = await DaysAsync(cancel);
        if (days.Count == 0)
            return _ => Task.CompletedTask;
        var joiner = new RunJoiner(new LoadedDays(store, days), await CatalogAsync(cancel));
        return run => joiner.JoinAsync(run, cancel);
    }

    /// <summary>Gives a reader of the gauges' totals, for windows that need not be those of any run.</summary>
    /// <param name="listed">Readings are taken for these stations' where their ids match.</param>
    public async Task<WindowReader> WindowReaderAsync(StationIds listed, CancellationToken cancel) =>
        new(new LoadedDays(store, await DaysAsync(cancel)), listed);

    /// <summary>Deletes some of the readings that end on a day.</summary>
    internal async Task RemoveAsync(DateTime day, Func<GaugeReading, bool> isRemoved, CancellationToken cancel)
    {
        await DeletedReadings.NoteAsync(store, (await ReadDayAsync(day, cancel)).Where(isRemoved), cancel);
        byte[] Without(byte[] stored) => ObservationDay.Pack(ObservationDay.Unpack(day, stored).FindAll(reading => !isRemoved(reading)));
        await store.UpdateBytesAsync(ObservationDay.KeyOf(day), stored => stored is null ? null : Without(stored), cancel);
    }

    private async Task<StationIds> CatalogAsync(CancellationToken cancel) => new(await new StationCatalog(store).ReadAsync(cancel));
}
