using System.Text;
using System.Text.Json;

namespace RainCast.Intake.Zarr;

/// <summary>One chunked array. Its axes go by name, never by position.</summary>
internal sealed class ZarrArray
{
    private readonly string name;
    private readonly JsonElement header;
    private readonly JsonElement? attributes;
    private readonly Func<string, byte[]?> readChunk;
    private readonly int[] shape;
    private readonly int[] chunks;
    private readonly string type;
    private readonly string[] axes;

    public ZarrArray(string name, JsonElement header, JsonElement? attributes, Func<string, byte[]?> readChunk)
    {
        (this.name, this.header, this.attributes, this.readChunk) = (name, header, attributes, readChunk);
        shape = [.. header.GetProperty("shape").EnumerateArray().Select(size => size.GetInt32())];
        chunks = [.. header.GetProperty("chunks").EnumerateArray().Select(size => size.GetInt32())];
        type = header.GetProperty("dtype").ToString();
        axes = Attribute("_ARRAY_DIMENSIONS") is { } names ? [.. names.EnumerateArray().Select(axis => axis.ToString())] : [];
        if (
            axes.Length != shape.Length
            || chunks.Length != shape.Length
            || axes.Distinct().Count() != axes.Length
            || chunks.Any(size => size < 1)
            || chunks.Aggregate(8.0, (bytes, size) => bytes * size) > 2.0 * ZarrFiles.LargestChunkBytes
            || shape.Any(size => size is < 0 or > 1_000_000)
        )
            throw new InvalidDataException(
                $"the dimensions of {name} are malformed: ({string.Join(", ", axes)}) for the shape ({string.Join(", ", shape)})"
            );
    }

    /// <summary>From the attribute, or from a NumPy time type such as <c>&lt;m8[ns]</c>.</summary>
    public string? Units => Text("units") ?? (type.Contains('[') ? type[4..^1] + (type[1] == 'M' ? " since 1970-01-01" : "") : null);

    public string? Text(string attribute) => Attribute(attribute)?.ToString();

    public int LengthOf(string axis) => Array.IndexOf(axes, axis) is var place and >= 0 ? shape[place] : 1;

    /// <summary>A coordinate's values.</summary>
    public double[] Numbers() => Read([.. axes.Select(axis => (axis, Enumerable.Range(0, LengthOf(axis)).ToArray()))]);

    /// <summary>The picked places along each axis, with the last axis varying fastest. Any other axis must have length 1.</summary>
    public double[] Read(params (string Axis, int[] Places)[] picks)
    {
        if (
            axes.Where(axis => LengthOf(axis) != 1).Except(picks.Select(pick => pick.Axis)).Any()
            || picks.Any(pick => pick.Places.Any(place => place >= LengthOf(pick.Axis)))
        )
            throw new InvalidDataException(
                $"the dimensions of {name} are ({string.Join(", ", axes.Zip(shape, (axis, size) => $"{axis} {size}"))}), which do not fit its coordinates"
            );

        var values = new double[picks.Aggregate(1, (count, pick) => checked(count * pick.Places.Length))];
        Array.Fill(values, double.NaN);
        var byChunk = axes.Select(
            (axis, index) =>
            {
                var pick = Array.FindIndex(picks, known => known.Axis == axis);
                var outStride = picks.Skip(pick + 1).Aggregate(1, (stride, later) => stride * later.Places.Length);
                var inStride = (header.GetProperty("order").ToString() == "F" ? chunks[..index] : chunks[(index + 1)..]).Aggregate(
                    1,
                    (stride, size) => stride * size
                );
                return (pick < 0 ? [0] : picks[pick].Places)
                    .Index()
                    .GroupBy(place => place.Item / chunks[index])
                    .Select(group => new AxisPart(
                        group.Key,
                        [.. group.Select(place => (place.Item % chunks[index] * inStride, place.Index * outStride))]
                    ))
                    .ToList();
            }
        );
        IEnumerable<AxisPart[]> one =
        [
            [],
        ];
        var touched = byChunk.Aggregate(one, (sofar, along) =>
            sofar.SelectMany(start => along.Select(part => (AxisPart[])[.. start, part]))
        );
        foreach (var parts in touched)
            CopyChunk(parts, values);
        return values;
    }

    /// <summary>A coordinate of text or whole numbers, as text.</summary>
    public string[] Texts()
    {
        if (type[1] is not ('U' or 'S' or 'O'))
            return Array.ConvertAll(Numbers(), number => $"{number}");
        return
        [
            .. Enumerable
                .Range(0, (shape[0] + chunks[0] - 1) / chunks[0])
                .SelectMany(chunk => Load([chunk]) is { } bytes ? TextsIn(bytes) : Enumerable.Repeat("", chunks[0]))
                .Take(shape[0]),
        ];
    }

    private IEnumerable<string> TextsIn(byte[] bytes)
    {
        if (type[1] != 'O')
            return bytes
                .Chunk(bytes.Length / chunks[0])
                .Select(item => (type[1] == 'U' ? Encoding.UTF32 : Encoding.UTF8).GetString(item).TrimEnd('\0'));
        // The vlen-utf8 filter: a count, then each text behind its length.
        var reader = new BinaryReader(new MemoryStream(bytes));
        return Enumerable
            .Range(0, Math.Clamp(reader.ReadInt32(), 0, chunks[0]))
            .Select(_ => Encoding.UTF8.GetString(reader.ReadBytes(Math.Clamp(reader.ReadInt32(), 0, bytes.Length))));
    }

    private void CopyChunk(AxisPart[] parts, double[] values)
    {
        var fill = header.GetProperty("fill_value") is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : double.NaN;
        // A chunk that was never written holds only the fill value, which xarray takes as missing.
        if (Load(Array.ConvertAll(parts, part => part.Chunk)) is not { } bytes)
            return;
        Func<int, double> at =
            type.Length < 3
                ? throw Unreadable()
                : type[..3] switch
                {
                    "<f4" => index => BitConverter.ToSingle(bytes, 4 * index),
                    "<f8" => index => BitConverter.ToDouble(bytes, 8 * index),
                    "<i2" => index => BitConverter.ToInt16(bytes, 2 * index),
                    "<i4" => index => BitConverter.ToInt32(bytes, 4 * index),
                    "<i8" or "<m8" or "<M8" => index => BitConverter.ToInt64(bytes, 8 * index),
                    _ => throw Unreadable(),
                };
        if (
            header.TryGetProperty("filters", out var filters)
            && filters is { ValueKind: JsonValueKind.Array }
            && filters.GetArrayLength() > 0
        )
            throw Unreadable();
        if (bytes.Length != chunks.Aggregate(type[2] - '0', (length, size) => length * size))
            throw new InvalidDataException($"a chunk of {name} has the wrong size");
        var (scale, offset) = (Attribute("scale_factor")?.GetDouble() ?? 1, Attribute("add_offset")?.GetDouble() ?? 0);
        Copy(0, 0, 0);

        void Copy(int axis, int from, int to)
        {
            if (axis == parts.Length)
                values[to] = at(from) is var value && value == fill ? double.NaN : value * scale + offset;
            else
                foreach (var (inChunk, inValues) in parts[axis].Offsets)
                    Copy(axis + 1, from + inChunk, to + inValues);
        }

        InvalidDataException Unreadable() => new($"{name} has the type {type} or a filter, which cannot be read as numbers");
    }

    private byte[]? Load(int[] chunk)
    {
        var key =
            chunk.Length == 0
                ? "0"
                : string.Join(
                    header.TryGetProperty("dimension_separator", out var separator) && separator.ToString() == "/" ? "/" : ".",
                    chunk
                );
        var compressor = header.GetProperty("compressor") is { ValueKind: JsonValueKind.Object } codec
            ? codec.GetProperty("id").ToString()
            : null;
        return readChunk(key) is { } stored ? ZarrCodec.Decompress(compressor, stored) : null;
    }

    private JsonElement? Attribute(string key) =>
        attributes is { } all && all.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private sealed record AxisPart(int Chunk, (int InChunk, int InValues)[] Offsets);
}
