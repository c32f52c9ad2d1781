using System.Security.Cryptography;
using System.Text;
using RainCast.Core;

namespace RainCast.Alerting.Delivery.Webhooks;

/// <summary>The symmetric scheme of Standard Webhooks.</summary>
internal static class WebhookSignature
{
    private const string Prefix = "whsec_";

    public static string NewSecret() => Prefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public static byte[] KeyOf(string secret)
    {
        var key = new byte[64];
        return
            secret.StartsWith(Prefix, StringComparison.Ordinal)
            && Convert.TryFromBase64String(secret[Prefix.Length..], key, out var length)
            && length >= 24
            ? key[..length]
            : throw new BadInputException(
                $"A webhook's secret is {Prefix} and then 24 to 64 bytes in Base64. Leave it out to have one made."
            );
    }

    /// <param name="secrets">The present one first.</param>
    public static string Header(IEnumerable<string> secrets, string id, long timestamp, byte[] body)
    {
        var signatures = secrets.Select(secret => Sign(secret, id, timestamp, body)).ToList();
        // Receivers that use the StandardWebhooks 1.1.2 package never match the last of several, so the last is a repeat.
        if (signatures.Count > 1)
            signatures.Add(signatures[0]);
        return string.Join(' ', signatures);
    }

    public static string Sign(string secret, string id, long timestamp, ReadOnlySpan<byte> body)
    {
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body];
        return $"v1,{Convert.ToBase64String(HMACSHA256.HashData(KeyOf(secret), signed))}";
    }
}
