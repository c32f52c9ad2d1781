using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Core.Products;
using RainCast.Model;
using RainCast.Storage;

namespace RainCast.Forecasting.Publishing;

/// <summary>Applies whichever model is the champion now, and keeps it loaded between runs.</summary>
internal sealed partial class ChampionModel(ModelRegistry registry, DeviceChoice device, ILogger<ChampionModel> log) : IDisposable
{
    private const int MostTried = 5;

    private readonly SemaphoreSlim gate = new(1);
    private (string Version, Calibrator Calibrator)? loaded;

    /// <summary>
    /// Tries the champion, then those before it. With none the calibration is null: silence would be worse than raw figures.
    /// </summary>
    public async Task<ModelOutcome> ApplyAsync(EnsembleRun run, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        List<string> faults = [];
        try
        {
            foreach (var version in (await registry.StateAsync(cancel)).Lineage.Reverse().Distinct().Take(MostTried))
            {
                try
                {
                    var calibrator = await LoadAsync(version, cancel);
                    if (calibrator.Card.WhyNotFor(run) is { } reason)
                        return new(null, [.. faults, $"Uncalibrated: model {version} does not apply, because {reason}."], faults.Count > 0);
                    var forecasts = calibrator.Forecast(run);
                    if (OutputCheck.WhyAbsurd(new RunForecast(run, forecasts)) is not { } fault)
                        return new(new Calibration(version, calibrator.Card, forecasts), faults, faults.Count > 0);
                    faults.Add(PassOver(version, fault));
                }
                catch (Exception error)
                    when (error
                            is InvalidDataException
                                or BadInputException
                                or ExternalException
                                or ArgumentException
                                or IndexOutOfRangeException
                    )
                {
                    faults.Add(PassOver(version, error.Message.Split('\n')[0].TrimEnd('.')));
                }
            }
        }
        catch (InvalidDataException error)
        {
            faults.Add(PassOver("in use", error.Message.TrimEnd('.')));
        }
        finally
        {
            gate.Release();
        }

        return new(
            null,
            [.. faults, faults.Count == 0 ? "Uncalibrated: no model has been promoted." : "Uncalibrated: no model is usable."],
            faults.Count > 0
        );
    }

    /// <summary>The variables that the champion reads, so that they are extracted without being configured.</summary>
    public async Task<IReadOnlyList<string>> PredictorsAsync(CancellationToken cancel)
    {
        try
        {
            return await registry.ChampionAsync(cancel) is { } version ? (await registry.ReadCardAsync(version, cancel)).Predictors : [];
        }
        catch (Exception error) when (error is InvalidDataException or BadInputException)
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
        if (loaded?.Version == version)
            return loaded.Value.Calibrator;
        var model = await registry.LoadAsync(version, cancel);
        var calibrator = new Calibrator(model.Card, model.Weights, device);
        loaded?.Calibrator.Dispose();
        loaded = (version, calibrator);
        return calibrator;
    }

    private string PassOver(string version, string cause)
    {
        LogPassedOver(version, cause);
        return $"Model {version} was passed over: {cause}.";
    }

    [LoggerMessage(LogLevel.Error, "Model {Version} was passed over: {Cause}.")]
    private partial void LogPassedOver(string version, string cause);
}

internal sealed record ModelOutcome(Calibration? Calibration, IReadOnlyList<string> Notes, bool ChampionFailed);
