using System.Globalization;
using RainCast.Core;
using RainCast.Core.Observations;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Storage.Checking;
using RainCast.Storage.Observations;

namespace RainCast.Gauges.Exporting;

/// <summary>Writes the archive's usable readings as an observations table, a day at a time.</summary>
/// <param name="listed">Readings are written under these spellings of their ids.</param>
public sealed class ObservationExport(IStore store, StationIds listed, TextWriter writer)
{
    private const string Header = "station_id,end_time,window_hours,observed_mm";

    private readonly ObservationArchive archive = new(store);

    public long Rows { get; private set; }

    /// <summary>Readings that are set aside, or windows in a stretch that the check of the gauges has found faulty.</summary>
    public long LeftOut { get; private set; }

    public async Task WriteReadingsAsync(CancellationToken cancel)
    {
        writer.WriteLine(Header);
        foreach (var day in await archive.DaysAsync(cancel))
        {
            var readings = await archive.ReadDayAsync(day, cancel);
            foreach (var station in readings.GroupBy(reading => listed.Find(reading.StationId) ?? reading.StationId))
            {
                foreach (var reading in StationReadings.Merge(station.Key, [.. station]))
                    Write(reading with { StationId = station.Key }, isUsable: reading.Fault == GaugeFault.None);
            }
        }
    }

    /// <summary>The totals that training has for windows of this length.</summary>
    public async Task WriteWindowsAsync(int windowHours, CancellationToken cancel)
    {
        writer.WriteLine(Header);
        var trust = (await GaugeFindings.ReadAsync(store, cancel)).Trust(series => series.WindowHours == windowHours);
        var reader = await archive.WindowReaderAsync(listed, cancel);
        foreach (var day in WindowReader.DaysOfWindows(await archive.DaysAsync(cancel), windowHours))
        {
            foreach (var total in await reader.ReadAsync(day, [windowHours], _ => true, cancel))
                Write(total, isUsable: trust.Believes(total));
        }
    }

    private void Write(GaugeReading reading, bool isUsable)
    {
        if (!isUsable)
        {
            LeftOut++;
            return;
        }

        var end = reading.End.Second == 0 ? reading.End.ToIso() : $"{reading.End:s}Z";
        var id = CsvText.Cell(reading.StationId);
        writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{id},{end},{reading.Hours:0.########},{reading.Mm}"));
        Rows++;
    }
}
