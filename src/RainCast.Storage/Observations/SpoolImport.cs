using RainCast.Core;
using RainCast.Core.Observations;

namespace RainCast.Storage.Observations;

/// <summary>
/// Stores a spool in two walks over its days, so that memory need hold only a few. The first writes nothing: it refuses a file that
/// contradicts itself, and finds the stuck gauges. The second writes.
/// </summary>
internal sealed class SpoolImport(IStore store, ReadingSpool spool, List<DateTime> storedDays)
{
    private const int MostWriters = 8;
    private const int MostRowsAtOnce = 500_000;

    private readonly List<DateTime> spooledDays = [.. spool.Days];
    private readonly List<ObservationImport> results = [.. spool.Files.Select(_ => new ObservationImport())];
    private readonly StuckStretches stuck = new();

    public async Task<List<ObservationImport>> RunAsync(CancellationToken cancel)
    {
        // A stuck gauge shows only beside its earlier readings. Those within reach are judged afresh, which needs twice the reach.
        var reachDays = (int)Math.Ceiling(GaugeChecks.Reach(spool.LongestReading).TotalDays);
        var mostRows = 1;
        foreach (var day in DaysWithin(2 * reachDays))
        {
            cancel.ThrowIfCancellationRequested();
            var stored = storedDays.BinarySearch(day) >= 0 ? await ObservationDay.ReadAsync(store, day, cancel) : [];
            var arrived = LastOfEachFile(spool.Read(day), OnRepeat);
            var merged = Merge(stored, arrived, results);
            merged.ForEach(stuck.Add);
            mostRows = Math.Max(mostRows, merged.Count);
        }

        var writers = Math.Clamp(MostRowsAtOnce / mostRows, 1, MostWriters);
        var options = new ParallelOptions { MaxDegreeOfParallelism = writers, CancellationToken = cancel };
        await Parallel.ForEachAsync(DaysWithin(reachDays), options, WriteAsync);
        return results;
    }

    /// <summary>Leaves one reading for each file and period.</summary>
    /// <param name="onRepeat">Is given an earlier and a later one that differ.</param>
    private static List<SpooledReading> LastOfEachFile(List<SpooledReading> arrived, Action<SpooledReading, SpooledReading>? onRepeat)
    {
        var kept = new List<SpooledReading>(arrived.Count);
        foreach (var next in arrived)
        {
            if (kept is not [.., var last] || !IsRepeat(last, next))
            {
                kept.Add(next);
                continue;
            }

            if (last.Reading.Mm != next.Reading.Mm)
                onRepeat?.Invoke(last, next);
            kept[^1] = next;
        }

        return kept;
    }

    private static bool IsRepeat(SpooledReading earlier, SpooledReading later) =>
        earlier.File == later.File && earlier.Arrival != Arrival.Withdraws && ObservationDay.Compare(earlier.Reading, later.Reading) == 0;

    /// <param name="counts">Of each file, which are told what became of its readings.</param>
    private static List<GaugeReading> Merge(List<GaugeReading> stored, List<SpooledReading> arrived, List<ObservationImport>? counts)
    {
        var merged = new List<GaugeReading>(Math.Max(stored.Count, arrived.Count));
        Dictionary<int, int> withdrawingFiles = [];
        var taken = 0;
        foreach (var (reading, file, _, arrival) in arrived)
        {
            for (; taken < stored.Count && ObservationDay.Compare(stored[taken], reading) <= 0; taken++)
                merged.Add(stored[taken]);
            var last = merged.Count - 1;
            GaugeReading? present = last >= 0 && ObservationDay.Compare(merged[last], reading) == 0 ? merged[last] : null;
            if (arrival == Arrival.Withdraws)
            {
                if (present?.Mm == reading.Mm)
                    withdrawingFiles[last] = file;
            }
            else if (present is null)
            {
                counts?[file].Count(reading, null);
                merged.Add(reading);
            }
            else if (withdrawingFiles.Remove(last) || arrival == Arrival.Replaces)
            {
                counts?[file].Count(reading, present);
                merged[last] = reading;
            }
        }

        merged.AddRange(stored.Skip(taken));
        foreach (var (place, file) in withdrawingFiles)
            counts?[file].CountWithdrawn(merged[place]);
        return withdrawingFiles.Count == 0 ? merged : [.. merged.Where((_, place) => !withdrawingFiles.ContainsKey(place))];
    }

    /// <summary>The spool's days, and the stored ones near them.</summary>
    private IEnumerable<DateTime> DaysWithin(int days) =>
        storedDays.Where(day => IsNearSpooled(day, days)).Union(spooledDays).Order();

    private bool IsNearSpooled(DateTime day, int days)
    {
        var found = spooledDays.BinarySearch(day.AddDays(-days));
        var first = found >= 0 ? found : ~found;
        return first < spooledDays.Count && spooledDays[first] <= day.AddDays(days);
    }

    private void OnRepeat(SpooledReading earlier, SpooledReading later)
    {
        var file = spool.Files[later.File];
        if (!file.RepeatsAreCorrections)
            throw Contradiction(file.Name, earlier, later);
        results[later.File].CountRepeat(later.Reading);
    }

    private static BadInputException Contradiction(string name, SpooledReading earlier, SpooledReading later)
    {
        var (id, end, _, mm, _) = later.Reading;
        var place = later.Line > 0 ? $"{name}, line {later.Line}: line {earlier.Line}" : $"{name}: an earlier row";
        return new BadInputException(
            $"{place} has the same station and window, with another value. Import a correction as a file of its own. "
                + $"They give '{id}' {earlier.Reading.Mm} and {mm} mm to {end.ToIso()}."
        );
    }

    private async ValueTask WriteAsync(DateTime day, CancellationToken cancel)
    {
        var arrived = LastOfEachFile(spool.Read(day), null);
        var withdrawn = arrived.Where(next => next.Arrival == Arrival.Withdraws).Select(next => next.Reading);
        await DeletedReadings.NoteAsync(store, withdrawn, cancel);
        await store.UpdateBytesAsync(ObservationDay.KeyOf(day), blob => Updated(day, blob, arrived), cancel);
        foreach (var (reading, file, _, _) in arrived.Where(next => next.Arrival != Arrival.Withdraws))
        {
            var fault = stuck.FaultOf(reading);
            if (fault != GaugeFault.None)
                results[file].CountSetAside(reading with { Fault = fault });
        }
    }

    /// <returns>Null if nothing changes.</returns>
    private byte[]? Updated(DateTime day, byte[]? blob, List<SpooledReading> arrived)
    {
        var stored = blob is null ? [] : ObservationDay.Unpack(day, blob);
        var judged = Merge(stored, arrived, null).ConvertAll(Judged);
        return judged.SequenceEqual(stored) ? null : ObservationDay.Pack(judged);
    }

    /// <summary>Other gauges keep their verdicts, and so do longer readings, which the first walk has not seen enough of.</summary>
    private GaugeReading Judged(GaugeReading reading)
    {
        var fault = stuck.FaultOf(reading);
        var changes = fault != reading.Fault && reading.Length <= spool.LongestReading && spool.HasStation(reading.StationId);
        return changes ? reading with { Fault = fault } : reading;
    }
}
