using RainCast.Core.Distributions;
using RainCast.Core.Models;

namespace RainCast.Core.Products;

/// <summary>What one model made of a run.</summary>
/// <param name="Forecasts">By window, then station. Null where the model does not apply.</param>
public sealed record Calibration(string ModelVersion, ModelCard Card, ParametricRain?[][] Forecasts);
