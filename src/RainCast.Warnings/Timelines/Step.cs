using RainCast.Core.Distributions;

namespace RainCast.Warnings.Timelines;

/// <summary>One step of one run at one station: the shortest time for which the run says how much rain falls.</summary>
/// <param name="Index">Its place among the run's steps.</param>
/// <param name="Windows">Those that it is part of and that have a value at the station, in order.</param>
/// <param name="From">With <paramref name="Until"/>, the hours that the timeline takes from it. A newer run may have the others.</param>
internal sealed record Step(RunRain Rain, int Index, int[] Windows, int From, int Until)
{
    private double? mmPerHour;

    public int Start => Rain.Steps.Edges[Index];

    public int End => Rain.Steps.Edges[Index + 1];

    public double MeanMmPerHour => mmPerHour ??= Rain.MeanMm(Windows[0], Index) / (End - Start);

    public bool IsCalibrated => Array.Exists(Windows, window => Rain.Calibrated(window) is not null);

    /// <summary>The ensemble is wetter than any in training, so the forecast follows the ensemble in place of the model.</summary>
    public bool HasOutgrownTraining => Array.Exists(Windows, window => Rain.Calibrated(window)?.Beyond.HasFlag(Beyond.Amount) == true);
}
