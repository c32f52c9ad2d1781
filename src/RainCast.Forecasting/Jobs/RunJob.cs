using RainCast.Core;
using RainCast.Core.Stations;
using RainCast.Intake.Fields;
using RainCast.Intake.Grids;

namespace RainCast.Forecasting.Jobs;

/// <summary>A run in progress. Its stations and settings are fixed when it opens, so every replica and retry extracts the same.</summary>
internal sealed record RunJob(
    int FormatVersion, string Id, DateTime Opened, DateTime Deadline, IReadOnlyList<Station> Stations, Interpolation Interpolation,
    FieldRequest Request, IReadOnlyList<string> Files)
{
    /// <summary>Stands for a location in keys and messages, since a URL can hold a token.</summary>
    public static string IdOfFile(string location) => ContentHash.Brief(location);
}

/// <summary>Asks any replica to extract one file of a job.</summary>
public sealed record ExtractFile(string JobId, string FileId, int FormatVersion = 1);

/// <summary>Asks any replica to publish a job, if it is ready.</summary>
public sealed record FinishRun(string JobId, int FormatVersion = 1);
