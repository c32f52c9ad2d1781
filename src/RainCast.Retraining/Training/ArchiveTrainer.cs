using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Model;
using RainCast.Model.Training;
using RainCast.Storage;

namespace RainCast.Retraining.Training;

/// <summary>Trains a model on the archive.</summary>
public sealed class ArchiveTrainer(RunArchive archive, DeviceChoice device, Action<string> report)
{
    public async Task<TrainedModel> TrainAsync(TrainingRequest request, CancellationToken cancel)
    {
        var deviceName = Devices.Describe(device);
        var (series, oldest) = await ChooseSeriesAsync(request, cancel);
        string[] predictors = [.. (request.Predictors ?? oldest.Variables).Prepend(EnsembleRun.Rain).Distinct()];
        using var data = new TrainingSet(series.Source, series.WindowHours, predictors, request.Network);
        await foreach (var run in archive.ReadAsync(series, null, request.Until, cancel)) data.Add(run);
        if (data.IncompleteWindows > 0) report($"Left out {data.IncompleteWindows} observed windows in which no member has all of {string.Join(", ", predictors)}.");
        report($"Training on {data.Cases:N0} cases of {series}, from {string.Join(", ", predictors)}, on the {deviceName}.");
        return Trainer.Train(data, request.Training, device, epoch => report(
            $"network {epoch.Network}/{epoch.Networks}  epoch {epoch.Epoch,2}  loss {epoch.TrainingLoss:F4}  held out {epoch.ValidationLoss:F4}"), cancel);
    }

    private async Task<(ArchiveSeries Series, EnsembleRun Oldest)> ChooseSeriesAsync(TrainingRequest request, CancellationToken cancel)
    {
        List<(ArchiveSeries Series, EnsembleRun Oldest)> observed = [];
        foreach (var series in await archive.ListSeriesAsync(cancel))
        {
            if (series != new ArchiveSeries(request.Source ?? series.Source, request.WindowHours ?? series.WindowHours)) continue;
            var oldest = await archive.ReadAsync(series, null, request.Until, cancel)
                .FirstOrDefaultAsync(run => run.Windows.Any(window => window.IsObserved), cancel);
            if (oldest is not null) observed.Add((series, oldest));
        }

        return observed switch
        {
            [var only] => only,
            [] => throw new BadInputException(
                $"The archive has no matching forecasts with observations{(request.Until is { } until ? $" before {until.ToIso()}" : "")}. See: raincast import --help"),
            _ => throw new BadInputException($"The archive holds {string.Join(", and ", observed.Select(o => o.Series))}. Choose one with --source and --window."),
        };
    }
}
