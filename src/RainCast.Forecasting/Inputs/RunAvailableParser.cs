using System.Text.Json;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Intake.Tables;

namespace RainCast.Forecasting.Inputs;

internal static class RunAvailableParser
{
    public static RunAvailable Parse(JsonElement message)
    {
        if (
            message.Field("files") is not { ValueKind: JsonValueKind.Array } files
            || files.GetArrayLength() == 0
            || files.EnumerateArray().Any(file => file.ValueKind != JsonValueKind.String || !IsLocation(file.ToString()))
        )
            throw new BadInputException("""The message needs "files", a list of paths or URLs, as in {"files": ["/data/run.grib2"]}.""");
        if (files.GetArrayLength() > Limits.FilesPerRun)
            throw new BadInputException($"The message lists more files than the limit of {Limits.FilesPerRun}.");

        int? windowHours =
            message.Field("windowHours") is not { } window ? null
            : int.TryParse(window.ToString(), out var hours) && hours is >= 1 and <= Limits.WindowHours ? hours
            : throw new BadInputException($"The message's windowHours must be a whole number from 1 to {Limits.WindowHours}.");
        return new RunAvailable
        {
            Files = [.. files.EnumerateArray().Select(file => file.ToString())],
            RunTime = message.Field("runTime") is { } time ? TimeText.Parse(time.ToString(), "The message's runTime") : null,
            Source = message.Field("source") is { } source ? Sources.Checked(source.ToString()) : null,
            WindowHours = windowHours,
        };
    }

    public static bool IsLocation(string text) => text.Length is > 0 and <= 4096 && !text.Any(char.IsControl);
}
