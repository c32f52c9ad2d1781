using System.Text.Json;
using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Forecasting.Inputs;

/// <summary>Notices of single files, as Aviso, WIS2 and Azure Event Grid send them.</summary>
internal static class NoticeParser
{
    /// <summary>The files that a message says are ready: none for a deletion or the like. Null if it is no notice.</summary>
    public static List<string>? Parse(JsonElement message, WindowPlan plan)
    {
        if (message.ValueKind == JsonValueKind.Array)
        {
            var events = message
                .EnumerateArray()
                .Select(item => item.ValueKind == JsonValueKind.Object ? Parse(item, plan) : null)
                .ToList();
            return events.Count == 0 || events.Contains(null) ? null : [.. events.SelectMany(files => files ?? [])];
        }

        var (type, data) = (message.Text("eventType") ?? message.Text("type"), message.Field("data") ?? default);
        return type switch
        {
            "aviso" => IsOfEnsemble(data.Field("request") ?? default, plan)
                ? [Required(data.Text("location"), "An Aviso notice needs data.location")]
                : [],
            "Feature" => Wis2(message),
            // Other operations, such as CreateFile, announce a blob that is still being written.
            "Microsoft.Storage.BlobCreated" => data.Text("api") is null or "PutBlob" or "PutBlockList" or "CopyBlob" or "FlushWithClose"
                ? [Required(data.Text("url"), "An Event Grid notice needs data.url")]
                : [],
            _ => type?.StartsWith("Microsoft.", StringComparison.Ordinal) == true ? [] : null,
        };
    }

    private static bool IsOfEnsemble(JsonElement request, WindowPlan plan) =>
        request.Text("stream") is null or "enfo" or "oper" or "scda"
        && request.Text("expver")?.TrimStart('0') is null or "1"
        && (!int.TryParse(request.Text("step"), out var step) || plan.Uses(step));

    private static List<string> Wis2(JsonElement feature)
    {
        var links = feature.Field("links") is { ValueKind: JsonValueKind.Array } all
            ? all.EnumerateArray().ToLookup(link => link.Text("rel"), link => link.Text("href"))
            : null;
        return links?.Contains("deletion") == true
            ? []
            : [Required(links?["canonical"].Concat(links["update"]).FirstOrDefault(), "A WIS2 notice needs a link whose rel is canonical")];
    }

    private static string Required(string? location, string need) =>
        location is not null && RunAvailableParser.IsLocation(location) ? location : throw new BadInputException($"{need}.");
}
