namespace RainCast.Intake;

/// <summary>A path in the temporary folder, deleted on disposal.</summary>
public sealed class TemporaryFile : IDisposable
{
    public string Path { get; } = System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"raincast-{Guid.NewGuid():N}");

    /// <summary>An open file without a name, which not even a killed process leaves behind.</summary>
    public static FileStream Nameless()
    {
        using var name = new TemporaryFile();
        return new FileStream(name.Path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    public void Dispose() => File.Delete(Path);
}
