namespace RainCast.Intake;

/// <summary>A path in the temporary folder, deleted on disposal.</summary>
public sealed class TemporaryFile : IDisposable
{
    public string Path { get; } = System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"raincast-{Guid.NewGuid():N}");

    public void Dispose() => File.Delete(Path);
}
