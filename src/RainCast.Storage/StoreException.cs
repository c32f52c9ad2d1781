namespace RainCast.Storage;

/// <summary>The store did not do what was asked. The message names the blob and the cause.</summary>
public sealed class StoreException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>A lease, a hold or a policy protects this one blob, and the rest of the store may be well.</summary>
    public bool IsLocked { get; init; }
}
