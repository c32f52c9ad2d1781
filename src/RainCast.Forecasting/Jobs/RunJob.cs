using System.Diagnostics;
using System.Text.Json.Serialization;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;
using RainCast.Intake.Fields;
using RainCast.Intake.Grids;
using RainCast.Intake.OpenData;

namespace RainCast.Forecasting.Jobs;

/// <summary>A run in progress. Its stations and settings are fixed when it opens, so every replica and retry extracts the same.</summary>
/// <param name="Deadline">When it is published with what is there. It moves on with each newly extracted file.</param>
/// <param name="Gathers">Its files come one by one, from notices. Otherwise they were announced together.</param>
internal sealed record RunJob(
    int FormatVersion,
    string Id,
    DateTime Opened,
    DateTime Deadline,
    IReadOnlyList<Station> Stations,
    Interpolation Interpolation,
    FieldRequest Request,
    IReadOnlyList<string> Files,
    bool Gathers = false
)
{
    /// <summary>An earlier release opened it before its run can have been made.</summary>
    [JsonIgnore]
    public bool IsFromTheFuture => Request.RunTime is { } runTime && FutureRun.Is(runTime, Opened);

    public static string IdOfRun(string source, DateTime runTime) => $"{source}-{runTime.ToKey()}";

    /// <summary>Stands for a location in keys and messages, since a URL can hold a token. A file has one id on all mirrors.</summary>
    public static string IdOfFile(string location) => ContentHash.Brief(OpenDataFile.Parse(location)?.Path ?? location);

    /// <summary>Starts a span in the one trace that all work on this job belongs to.</summary>
    public Activity? Trace(string name) => Telemetry.Resume(name, ContentHash.Id(Id).ToString("N"));

    /// <summary>Empty unless it gathers: an announcement itself says what the run is.</summary>
    public List<int> ExpectedSteps() =>
        Gathers && Request is { Source: { } source, RunTime: { } time } ? RunSchedule.Steps(source, time, Request.Plan) : [];
}

/// <summary>Asks any replica to extract one file of a job.</summary>
public sealed record ExtractFile(string JobId, string FileId, int FormatVersion = 1);

/// <summary>Asks any replica to publish a job, if it is ready.</summary>
/// <param name="IsDue">Its deadline has passed, so it is published with what is there.</param>
public sealed record FinishRun(string JobId, bool IsDue = false, int FormatVersion = 1);
