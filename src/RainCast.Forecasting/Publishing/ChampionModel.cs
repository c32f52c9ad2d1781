using Microsoft.Extensions.Logging;
using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Core.Products;
using RainCast.Model;
using RainCast.Storage;

namespace RainCast.Forecasting.Publishing;

/// <summary>Applies whichever model is the champion now, and keeps it loaded between runs.</summary>
internal sealed partial class ChampionModel(ModelRegistry registry, DeviceChoice device, ILogger<ChampionModel> log) : IDisposable
{
    private readonly SemaphoreSlim gate = new(1);
    private (string Version, Calibrator Calibrator)? loaded;

    /// <summary>With no usable model the calibration is null, and the notes say why: silence would be worse than raw figures.</summary>
    public async Task<(Calibration? Calibration, List<string> Notes)> ApplyAsync(EnsembleRun run, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            if (await registry.ChampionAsync(cancel) is not { } version) return (null, ["Uncalibrated: no model has been promoted."]);
            var calibrator = await LoadAsync(version, cancel);
            return calibrator.Card.WhyNotFor(run) is { } reason
                ? (null, [$"Uncalibrated: model {version} does not apply, because {reason}."])
                : (new Calibration(version, calibrator.Card, calibrator.Forecast(run)), []);
        }
        catch (InvalidDataException error)
        {
            LogUnusable(error.Message);
            return (null, [$"Uncalibrated: the champion cannot be used. {error.Message}"]);
        }
        finally
        {
            gate.Release();
        }
    }

    /// <summary>The variables that the champion reads, so that they are extracted without being configured.</summary>
    public async Task<IReadOnlyList<string>> PredictorsAsync(CancellationToken cancel)
    {
        try
        {
            return await registry.ChampionAsync(cancel) is { } version ? (await registry.ReadCardAsync(version, cancel)).Predictors : [];
        }
        catch (InvalidDataException)
        {
            // Reported when the model is applied.
            return [];
        }
    }

    public void Dispose()
    {
        loaded?.Calibrator.Dispose();
        gate.Dispose();
    }

    private async Task<Calibrator> LoadAsync(string version, CancellationToken cancel)
    {
        if (loaded?.Version == version) return loaded.Value.Calibrator;
        var model = await registry.LoadAsync(version, cancel);
        var calibrator = new Calibrator(model.Card, model.Weights, device);
        loaded?.Calibrator.Dispose();
        loaded = (version, calibrator);
        return calibrator;
    }

    [LoggerMessage(LogLevel.Error, "The champion cannot be used: {Cause}")]
    private partial void LogUnusable(string cause);
}
