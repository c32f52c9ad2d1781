using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Intake.Downloads;
using RainCast.Intake.Tables;
using RainCast.Storage;

namespace RainCast.Forecasting.Inputs;

internal sealed partial class ObservationIntake(
    FileFetcher fetcher,
    IStore store,
    DueEvaluations due,
    TableOptions tables,
    ILogger<ObservationIntake> log
)
{
    public async Task TakeAsync(string text, CancellationToken cancel)
    {
        if (MessageJson.Parse(text).Text("file") is not { } location || !RunAvailableParser.IsLocation(location))
            throw new BadInputException("""The message needs "file", a path or URL, as in {"file": "/data/gauges.csv"}.""");
        using var local = await fetcher.FetchAsync(location, [], cancel);
        var name = Downloader.Redact(location);
        var readings = ObservationTable.Read(local.Path, name, tables);
        var result = await new ObservationArchive(store).ImportAsync(readings, cancel);
        await due.AddAsync(readings, cancel);
        LogImported(name, result);
    }

    [LoggerMessage(LogLevel.Information, "Observations from {File}: {Result}.")]
    private partial void LogImported(string file, ObservationImport result);
}
