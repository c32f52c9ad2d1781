using System.Security.Cryptography;
using System.Text;

namespace RainCast.Core;

/// <summary>Checksums, and ids that are the same wherever and whenever they are made.</summary>
public static class ContentHash
{
    public static string Sha256(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Brief(string text) => Sha256(Encoding.UTF8.GetBytes(text))[..16];

    /// <summary>A name-based UUID of version 8 (RFC 9562).</summary>
    public static Guid Id(string name)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16);
        hash[6] = (byte)((hash[6] & 0x0F) | 0x80);
        hash[8] = (byte)((hash[8] & 0x3F) | 0x80);
        return new Guid(hash, bigEndian: true);
    }
}
