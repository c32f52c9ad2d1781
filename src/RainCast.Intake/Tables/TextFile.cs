using System.IO.Compression;
using System.Text;
using RainCast.Core;

namespace RainCast.Intake.Tables;

/// <summary>A text file, gzipped or not, in the encoding that it was saved in.</summary>
public sealed class TextFile
{
    private const long MostBytes = 4L << 30;
    private const int LongestLine = 1 << 20;

    private readonly string path;
    private readonly Encoding encoding;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Reads the file through once, so that a cut or oversized one is refused before any of it is used.</summary>
    public TextFile(string path, string name, TableOptions options)
    {
        this.path = path;
        Name = name;
        try
        {
            encoding = MarkedEncoding() ?? new UTF8Encoding(false, throwOnInvalidBytes: true);
            try
            {
                CheckLines();
            }
            catch (DecoderFallbackException)
            {
                encoding = NamedEncoding(options.Encoding ?? "windows-1252");
                CheckLines();
                if (options.Encoding is null)
                    options.Warn?.Invoke($"{name} is not UTF-8, and was read as windows-1252. If names look wrong, give --encoding.");
            }
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{name}: the gzip file is damaged or truncated.", error);
        }
    }

    public string Name { get; }

    /// <summary>For a small file that is no table.</summary>
    public static string ReadAll(string path, TableOptions options, int mostBytes)
    {
        using var reader = new TextFile(path, path, options).Open();
        var text = new char[mostBytes + 1];
        var length = reader.ReadBlock(text);
        return length <= mostBytes
            ? new string(text, 0, length)
            : throw new BadInputException($"{path}: the file is larger than the limit of {mostBytes >> 20} MB.");
    }

    public StreamReader Open() => new(OpenBytes(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    private static Encoding NamedEncoding(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (ArgumentException error)
        {
            throw new BadInputException($"There is no encoding '{name}'. Try one such as windows-1250.", error);
        }
    }

    private Stream OpenBytes()
    {
        var file = InputFile.Open(path, Name);
        var gzipped = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        if (gzipped)
            return new GZipStream(file, CompressionMode.Decompress);
        if (file.Length <= MostBytes)
            return file;
        file.Dispose();
        throw TooLarge();
    }

    private Encoding? MarkedEncoding()
    {
        using var stream = OpenBytes();
        Span<byte> start = new byte[512];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new BadInputException(
                $"{Name}: this is a workbook or zip file. Save the table as CSV."
            ),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            _ when start.TrimEnd((byte)0).Contains((byte)0) => throw new BadInputException($"{Name}: this is not a text table."),
            _ => null,
        };
    }

    private void CheckLines()
    {
        using var reader = Open();
        var buffer = new char[1 << 16];
        long total = 0;
        for (int read, sinceBreak = 0; (read = reader.Read(buffer)) > 0;)
        {
            var lastBreak = buffer.AsSpan(0, read).LastIndexOfAny('\n', '\r');
            sinceBreak = lastBreak < 0 ? sinceBreak + read : read - lastBreak;
            if (sinceBreak > LongestLine)
                throw new BadInputException($"{Name}: a line is longer than the limit of {LongestLine >> 20} MB.");
            if ((total += read) > MostBytes)
                throw TooLarge();
        }
    }

    private BadInputException TooLarge() => new($"{Name}: the table is larger than the limit of {MostBytes >> 30} GB. Split it.");
}
