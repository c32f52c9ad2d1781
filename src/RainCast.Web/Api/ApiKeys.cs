using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace RainCast.Web.Api;

internal sealed class ApiKeys(ApiOptions options)
{
    public const string Header = "X-Api-Key";
    private const string Bearer = "Bearer ";

    private readonly List<(string Owner, byte[] Hash)> known = options.KeyList().ConvertAll(entry => (entry.Owner, Hash(entry.Key)));

    /// <summary>
    /// Null if the request has no key. A wrong one is refused, so that a subscriber does not take the public list for its own.
    /// </summary>
    public string? OwnerOf(HttpRequest request) => KeyOf(request) is not { } key ? null : Find(key) ?? throw Unauthorized();

    public string RequireOwner(HttpRequest request) => OwnerOf(request) ?? throw Unauthorized();

    /// <summary>Whose allowance of requests this one counts against.</summary>
    public string CallerOf(HttpContext context) =>
        KeyOf(context.Request) is { } key && Find(key) is { } owner ? $"key {owner}" : $"{context.Connection.RemoteIpAddress}";

    private static string? KeyOf(HttpRequest request) =>
        (string?)request.Headers[Header]
        ?? (
            request.Headers.Authorization.ToString() is var value && value.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
                ? value[Bearer.Length..]
                : null
        );

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static BadHttpRequestException Unauthorized() =>
        new($"This needs a valid key in the {Header} header.", StatusCodes.Status401Unauthorized);

    private string? Find(string key) => known.Find(entry => CryptographicOperations.FixedTimeEquals(entry.Hash, Hash(key))).Owner;
}
