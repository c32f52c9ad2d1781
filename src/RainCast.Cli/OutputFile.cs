using System.IO.Compression;
using System.Text;
using RainCast.Core;

namespace RainCast.Cli;

/// <summary>Writes a file whole or not at all, so that a failure leaves an earlier one as it was.</summary>
internal static class OutputFile
{
    public static void Write(string path, Stream content)
    {
        content.Position = 0;
        Write(path, content.CopyTo);
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(
                path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(stream, CompressionLevel.Optimal) : stream,
                new UTF8Encoding(false),
                1 << 16
            )
            {
                NewLine = "\n",
            };
            write(writer);
        });

    private static void Write(string path, Action<Stream> write)
    {
        if (path == "" || Directory.Exists(path))
            throw new BadInputException($"'{path}' is a folder, and a file's name is needed.");
        // A device such as /dev/stdout must be written to, not replaced.
        var draft = path.StartsWith("/dev/", StringComparison.Ordinal) ? path : $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/");
            using (var stream = new FileStream(draft, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite))
                write(stream);
            if (draft != path)
                File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path}: cannot be written. {error.Message}", error);
        }
        finally
        {
            if (draft != path && File.Exists(draft))
                File.Delete(draft);
        }
    }
}
