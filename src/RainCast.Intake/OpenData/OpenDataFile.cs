using System.Globalization;
using System.Text.RegularExpressions;
using RainCast.Core.Ensembles;

namespace RainCast.Intake.OpenData;

/// <summary>One step's file in ECMWF's open-data layout.</summary>
/// <param name="Model">The folder: <c>ifs</c>, <c>aifs-ens</c>, or another that we do not read.</param>
public sealed partial record OpenDataFile(DateTime RunTime, string Model, string Resolution, string Stream, string Type, int StepHours)
{
    private const string Ifs = "ifs";

    private static readonly DateTime ModelFolderSince = new(2024, 2, 29);

    /// <summary>From 06 UTC on this day, the IFS control is in <c>oper-fc</c> and no longer in <c>enfo-ef</c>.</summary>
    private static readonly DateTime ControlMovedOn = new(2026, 5, 12);

    public string Source => Model == Ifs ? Sources.Ifs : Model;

    public string Name => $"{RunTime:yyyyMMddHH}0000-{StepHours}h-{Stream}-{Type}";

    /// <summary>Below a mirror's root, without the extension.</summary>
    public string Path => $"{RunTime:yyyyMMdd}/{RunTime:HH}z/{(RunTime < ModelFolderSince ? "" : Model + "/")}{Resolution}/{Stream}/{Name}";

    /// <summary>False for waves, probabilities, single forecasts, and <c>oper</c> from before it was the control.</summary>
    public bool HoldsMembers =>
        OfStep(Source, RunTime, StepHours, Resolution).Any(file => file.Stream == Stream && file.SurfaceType == SurfaceType);

    // At 0.1° the surface fields are in files of their own.
    private string SurfaceType => Type.Replace("-sfc", "");

    /// <summary>
    /// The files that can hold a step's members, with the perturbed ones first. Around a change of layout, not all exist.
    /// </summary>
    public static List<OpenDataFile> OfStep(string source, DateTime runTime, int stepHours, string resolution)
    {
        (string Stream, string Type)[] kinds = source switch
        {
            Sources.Aifs => [("enfo", "pf"), ("enfo", "cf")],
            Sources.Ifs when runTime.Date > ControlMovedOn => [("enfo", "ef"), ("oper", "fc")],
            Sources.Ifs when runTime.Date == ControlMovedOn => [("enfo", "ef"), ("oper", "fc"), ("scda", "fc")],
            Sources.Ifs => [("enfo", "ef")],
            _ => [],
        };
        return
        [
            .. kinds.Select(kind => new OpenDataFile(
                runTime,
                source == Sources.Ifs ? Ifs : source,
                resolution,
                kind.Stream,
                kind.Type + (resolution == "0p1" ? "-sfc" : ""),
                stepHours
            )),
        ];
    }

    /// <summary>Recognises the layout at the end of a URL or path, of the data or of its index.</summary>
    public static OpenDataFile? Parse(string location) =>
        Layout().Match(location.Split('?')[0]) is { Success: true, Groups: var parts }
        && DateTime.TryParseExact(
            parts["run"].Value,
            "yyyyMMddHH",
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
            out var runTime
        )
            ? new OpenDataFile(
                runTime,
                parts["model"].Success ? parts["model"].Value : Ifs,
                parts["resolution"].Value,
                parts["stream"].Value,
                parts["type"].Value,
                int.Parse(parts["step"].Value)
            )
            : null;

    [GeneratedRegex(
        @"/[0-9]{8}/[0-9]{2}z/((?<model>[a-z-]+)/)?(?<resolution>0p[\w-]+)/(?<stream>[a-z]+)/(?<run>[0-9]{10})0000-(?<step>[0-9]{1,4})h-\k<stream>-(?<type>[a-z-]+)\.(grib2|index)$"
    )]
    private static partial Regex Layout();
}
