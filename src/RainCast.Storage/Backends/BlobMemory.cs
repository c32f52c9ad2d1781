namespace RainCast.Storage.Backends;

/// <summary>Small blobs by their version. When it is full, the half that was not used lately is forgotten.</summary>
internal sealed class BlobMemory
{
    private const int LargestBlobBytes = 1 << 20;
    private const int HalfBytes = 32 << 20;
    private const int OverheadBytes = 400;

    private readonly Lock gate = new();
    private Dictionary<string, StoredBlob> recent = [];
    private Dictionary<string, StoredBlob> older = [];
    private long recentBytes;

    public StoredBlob? Find(ListedBlob listed)
    {
        lock (gate)
        {
            var blob = recent.GetValueOrDefault(listed.Key) ?? older.GetValueOrDefault(listed.Key);
            if (blob is null || blob.Version != listed.Version)
                return null;
            if (!recent.ContainsKey(listed.Key))
                Add(listed.Key, blob);
            return blob;
        }
    }

    public void Keep(string key, ReadOnlySpan<byte> content, string version)
    {
        if (content.Length > LargestBlobBytes)
            return;
        var blob = new StoredBlob(content.ToArray(), version);
        lock (gate)
            Add(key, blob);
    }

    private void Add(string key, StoredBlob blob)
    {
        if (recent.Remove(key, out var replaced))
            recentBytes -= replaced.Content.Length + OverheadBytes;
        if (recentBytes > HalfBytes)
        {
            older = recent;
            recent = [];
            recentBytes = 0;
        }

        recent[key] = blob;
        recentBytes += blob.Content.Length + OverheadBytes;
    }
}
