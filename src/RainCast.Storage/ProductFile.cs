using System.Security.Cryptography;

namespace RainCast.Storage;

public sealed record ProductFile(string Name, string Key, long Bytes, string Sha256)
{
    /// <summary>Measures the content while it is copied.</summary>
    internal static async Task<ProductFile> OfAsync(string name, string key, Stream content, Stream copy, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        long bytes = 0;
        for (int read; (read = await content.ReadAsync(buffer, cancel)) > 0; bytes += read)
        {
            hash.AppendData(buffer, 0, read);
            copy.Write(buffer, 0, read);
        }

        return new ProductFile(name, key, bytes, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }
}
