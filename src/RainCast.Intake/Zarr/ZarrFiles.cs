using System.IO.Compression;
using RainCast.Core;

namespace RainCast.Intake.Zarr;

/// <summary>The Zarr stores in a folder or a zip file, which is read in place.</summary>
internal sealed class ZarrFiles : IDisposable
{
    public const int LargestChunkBytes = 512 << 20;

    private readonly string path;
    private readonly ZipArchive? zip;

    public ZarrFiles(string path)
    {
        this.path = path;
        zip = Directory.Exists(path) ? null : OpenZip(path);
        var folders = zip is null
            ? Directory
                .EnumerateDirectories(path, "*.zarr", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 })
                .Select(folder => Path.GetRelativePath(path, folder))
            : zip
                .Entries.Select(entry => entry.FullName)
                .Where(name => name.Contains(".zarr/", StringComparison.Ordinal) && !name.StartsWith("__MACOSX", StringComparison.Ordinal))
                .Select(name => name[..(name.IndexOf(".zarr/", StringComparison.Ordinal) + ".zarr".Length)]);
        Stores = folders.DistinctBy(Path.GetFileNameWithoutExtension).ToDictionary(folder => Path.GetFileNameWithoutExtension(folder));
    }

    /// <summary>Each store's folder, by its name without <c>.zarr</c>.</summary>
    public IReadOnlyDictionary<string, string> Stores { get; }

    /// <summary>Null if there is no such file.</summary>
    public byte[]? Read(string name)
    {
        var (entry, file) = (zip?.GetEntry(name), new FileInfo(Path.Combine(path, name)));
        if (zip is null ? !file.Exists : entry is null)
            return null;
        var length = entry?.Length ?? file.Length;
        if (length > LargestChunkBytes)
            throw new InvalidDataException($"{name} is larger than the limit of {LargestChunkBytes >> 20} MB");
        using var stream = entry?.Open() ?? file.OpenRead();
        var content = new byte[length];
        stream.ReadExactly(content);
        return content;
    }

    public void Dispose() => zip?.Dispose();

    private static ZipArchive OpenZip(string path)
    {
        try
        {
            return new ZipArchive(InputFile.Open(path, path));
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{path}: this is neither a folder nor a whole zip file.", error);
        }
    }
}
