using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using RainCast.Core;

namespace RainCast.Intake.Zarr;

/// <summary>A Zarr v2 group as xarray writes it, consolidated or not.</summary>
internal sealed partial class ZarrStore(ZarrFiles files, string folder)
{
    private JsonElement? consolidated;

    /// <summary>The first of these arrays that the store has, or null.</summary>
    public ZarrArray? Find(params string[] names) =>
        names
            .Select(name =>
                Metadata($"{name}/.zarray") is { } header
                    ? new ZarrArray(name, header, Metadata($"{name}/.zattrs"), key => files.Read($"{folder}/{name}/{key}"))
                    : null
            )
            .FirstOrDefault(array => array is not null);

    public ZarrArray Get(params string[] names) => Find(names) ?? throw new InvalidDataException($"it has no array {names[0]}");

    /// <summary>Runs a read, and puts the store's name on whatever is wrong with it.</summary>
    public T Read<T>(Func<ZarrStore, T> read)
    {
        try
        {
            return read(this);
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or EndOfStreamException
                        or JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
            )
        {
            throw new BadInputException($"{folder}: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private JsonElement? Metadata(string key)
    {
        consolidated ??= Parse(".zmetadata")?.GetProperty("metadata");
        return consolidated is not { } all ? Parse(key)
            : all.TryGetProperty(key, out var found) ? found
            : null;
    }

    // Python writes a bare NaN, which is not JSON.
    private JsonElement? Parse(string key) =>
        files.Read($"{folder}/{key}") is { } json ? JsonElement.Parse(BareNumber().Replace(Encoding.UTF8.GetString(json), "$1null")) : null;

    [GeneratedRegex(@"(""(?:[^""\\]|\\.)*""\s*:\s*|\[\s*|,\s+)(?:NaN|-?Infinity)(?=\s*[,}\]])")]
    private static partial Regex BareNumber();
}
