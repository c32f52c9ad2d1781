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

    public static string Sign(string secret, string id, long timestamp, ReadOnlySpan<byte> body) =>
        $"v1,{Convert.ToBase64String(HMACSHA256.HashData(KeyOf(secret), (byte[])[.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body]))}";
}
