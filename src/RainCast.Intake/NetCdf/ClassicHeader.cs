using System.Buffers.Binary;

namespace RainCast.Intake.NetCdf;

/// <summary>
/// Walks a NetCDF-3 header to find where the data must end. libnetcdf reads zeros past the end of a cut file, and says nothing.
/// </summary>
internal sealed class ClassicHeader(Stream file)
{
    private int countBytes = 4;

    public void CheckWhole()
    {
        file.Position = 3;
        var version = file.ReadByte();
        countBytes = version == 5 ? 8 : 4;
        var records = Count();
        var dimensions = List(Count);
        SkipAttributes();
        var variables = List(() =>
        {
            var shape = Repeat(Count(), () => Count() is var place && place < dimensions.Count ? dimensions[(int)place] : throw Damaged());
            SkipAttributes();
            // The record dimension has length 0 here.
            var bytes = shape.Aggregate((double)SizeOf(Number(4)), (product, length) => product * Math.Max(1, length));
            return (Bytes: bytes, IsRecord: shape is [0, ..], Padded: Count(), Start: Number(version == 1 ? 4 : 8));
        });
        var perRecord =
            variables.FindAll(variable => variable.IsRecord) is var inRecords && inRecords is [var only]
                ? only.Bytes
                : inRecords.Sum(variable => (double)variable.Padded);
        if (
            variables.Exists(variable =>
                variable.Start + variable.Bytes + (variable.IsRecord ? (records - 1) * perRecord : 0) > file.Length
            )
        )
            throw new InvalidDataException("the file is truncated");
    }

    private static int SizeOf(long type) =>
        type switch
        {
            1 or 2 or 7 => 1,
            3 or 8 => 2,
            4 or 5 or 9 => 4,
            6 or 10 or 11 => 8,
            _ => throw Damaged(),
        };

    private static InvalidDataException Damaged() => new("its header is damaged or truncated");

    private void SkipAttributes() => List(() => Skip(SizeOf(Number(4)) * Count()));

    /// <summary>A tag, a count, and that many items, each behind its name.</summary>
    private List<T> List<T>(Func<T> item)
    {
        Number(4);
        return Repeat(Count(), () =>
        {
            Skip(Count() is var name and <= 256 ? name : throw Damaged());
            return item();
        });
    }

    private List<T> Repeat<T>(long count, Func<T> item) =>
        count <= Math.Min(file.Length, 100_000) ? [.. Enumerable.Range(0, (int)count).Select(_ => item())] : throw Damaged();

    private long Skip(long bytes) => bytes >= 0 && bytes <= file.Length ? file.Position += (bytes + 3) / 4 * 4 : throw Damaged();

    private long Count() => Number(countBytes);

    private long Number(int bytes)
    {
        Span<byte> number = stackalloc byte[8];
        return
            file.ReadAtLeast(number[^bytes..], bytes, throwOnEndOfStream: false) == bytes
            && BinaryPrimitives.ReadInt64BigEndian(number) is var value and >= 0
            ? value
            : throw Damaged();
    }
}
