using System.Text.Json;
using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Forecasting.Inputs;

/// <summary>Notices of single files, as Aviso, WIS2 and Azure Event Grid send them.</summary>
internal static class NoticeParser
{
    private const string AvisoServer = "int.ecmwf.aviso.";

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

        var type = message.Text("eventType") ?? message.Text("type") ?? "";
        var data = message.Field("data") ?? default;
        return type switch
        {
            "aviso" => Aviso(data, plan),
            "Feature" => Wis2(message),
            "Microsoft.Storage.BlobCreated" => BlobCreated(data),
            _ when type.StartsWith(AvisoServer, StringComparison.Ordinal) => AvisoServerEvent(type[AvisoServer.Length..], data, plan),
            _ when type.StartsWith("Microsoft.", StringComparison.Ordinal) => [],
            _ => null,
        };
    }

    private static List<string> Aviso(JsonElement data, WindowPlan plan)
    {
        var location = data.Text("location");
        // A mars event says that fields are in ECMWF's archive, and names no file.
        if (!IsOfEnsemble(data.Field("request") ?? default, plan) || (location is null && data.Text("event") == "mars"))
            return [];
        return [Required(location, "An Aviso notice needs data.location")];
    }

    private static List<string> AvisoServerEvent(string kind, JsonElement data, WindowPlan plan)
    {
        if (!IsOfEnsemble(data.Field("identifier") ?? default, plan))
            return [];
        // A payload is any JSON: an object with the location, the location alone, or a remark.
        var payload = data.Field("payload") ?? default;
        var location = payload.Text("location") ?? payload.Text("url");
        if (data.Text("payload") is { } text && (text.StartsWith('/') || text.Split(' ')[0].Contains(':')))
            location = text;
        if (location is null && kind is not ("dissemination" or "file_available"))
            return [];
        return [Required(location, "An Aviso notice needs data.payload.location")];
    }

    private static List<string> BlobCreated(JsonElement data)
    {
        // Other operations, such as CreateFile and SftpCreate, announce a blob that is still being written.
        var isWhole = data.Text("api") is null or "PutBlob" or "PutBlockList" or "CopyBlob" or "FlushWithClose" or "SftpCommit";
        return isWhole ? [Required(data.Text("url"), "An Event Grid notice needs data.url")] : [];
    }

    private static bool IsOfEnsemble(JsonElement request, WindowPlan plan) =>
        request.Text("stream")?.ToLowerInvariant() is null or "enfo" or "oper" or "scda"
        && request.Text("type")?.ToLowerInvariant() is not ("em" or "es" or "ep" or "tf" or "an" or "efi")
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
