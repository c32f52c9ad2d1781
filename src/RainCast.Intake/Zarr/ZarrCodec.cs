using System.IO.Compression;
using System.Runtime.InteropServices;

namespace RainCast.Intake.Zarr;

internal static partial class ZarrCodec
{
    static ZarrCodec() => NativeLibraries.Register();

    public static byte[] Decompress(string? compressor, byte[] chunk) =>
        compressor switch
        {
            null => chunk,
            "blosc" => Blosc(chunk),
            "zlib" => Inflate(new ZLibStream(new MemoryStream(chunk), CompressionMode.Decompress)),
            "gzip" => Inflate(new GZipStream(new MemoryStream(chunk), CompressionMode.Decompress)),
            _ => throw new InvalidDataException($"the compressor is {compressor}, and only blosc, zlib and gzip can be read"),
        };

    private static byte[] Blosc(byte[] chunk)
    {
        if (blosc_cbuffer_validate(chunk, (nuint)chunk.Length, out var length) != 0 || length > ZarrFiles.LargestChunkBytes)
            throw Damaged();
        var content = new byte[length];
        return blosc_decompress_ctx(chunk, content, length, threads: 1) == content.Length ? content : throw Damaged();
    }

    private static byte[] Inflate(Stream compressed)
    {
        using var source = compressed;
        var (content, buffer) = (new MemoryStream(), new byte[1 << 16]);
        for (int read; (read = source.Read(buffer)) > 0; content.Write(buffer, 0, read))
        {
            if (content.Length > ZarrFiles.LargestChunkBytes)
                throw Damaged();
        }

        return content.ToArray();
    }

    private static InvalidDataException Damaged() => new("a chunk is damaged, cut short or too large");

    [LibraryImport(NativeLibraries.Blosc)]
    private static partial int blosc_cbuffer_validate(ReadOnlySpan<byte> source, nuint length, out nuint contentLength);

    [LibraryImport(NativeLibraries.Blosc)]
    private static partial int blosc_decompress_ctx(ReadOnlySpan<byte> source, Span<byte> content, nuint contentLength, int threads);
}
