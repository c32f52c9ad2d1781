using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace RainCast.Storage;

/// <summary>JSON documents in the store. Each has a <c>formatVersion</c>.</summary>
public static class Documents
{
    public static JsonSerializerOptions Compact { get; } =
        new(JsonSerializerDefaults.Web)
        {
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
            Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            NumberHandling = JsonNumberHandling.Strict,
        };

    public static JsonSerializerOptions Indented { get; } = new(Compact) { WriteIndented = true };

    public static byte[] Serialize<T>(T document) => JsonSerializer.SerializeToUtf8Bytes(document, Indented);

    public static T Parse<T>(string key, ReadOnlySpan<byte> json, int newestFormat = 1, JsonSerializerOptions? options = null)
    {
        var format = FormatOf(key, json);
        if (format < 1 || format > newestFormat)
            throw StoreFaults.Damaged(key, $"has format version {format}, and this release reads up to {newestFormat}. Upgrade RainCast.");
        return Deserialize<T>(key, json, options ?? Compact);
    }

    public static int FormatOf(string key, ReadOnlySpan<byte> json) => Deserialize<Versioned>(key, json, Compact).FormatVersion;

    public static async Task<T?> ReadAsync<T>(this IStore store, string key, CancellationToken cancel)
        where T : class => await store.ReadAsync(key, cancel) is { } blob ? Parse<T>(key, blob.Content) : null;

    public static async Task<T?> ReadListedAsync<T>(this IStore store, ListedBlob listed, CancellationToken cancel)
        where T : class => await store.ReadListedAsync(listed, cancel) is { } blob ? Parse<T>(listed.Key, blob.Content) : null;

    /// <summary>In the order of the keys, without any that has gone since it was listed.</summary>
    public static async Task<List<T>> ReadAllAsync<T>(this IStore store, IEnumerable<string> keys, CancellationToken cancel)
        where T : class
    {
        List<T> documents = [];
        foreach (var batch in keys.Chunk(16))
            documents.AddRange((await Task.WhenAll(batch.Select(key => store.ReadAsync<T>(key, cancel)))).OfType<T>());
        return documents;
    }

    /// <summary>Changes a document by compare-and-swap, again if another writer came first. A change to null writes nothing.</summary>
    public static Task UpdateAsync<T>(this IStore store, string key, Func<T?, T?> change, CancellationToken cancel)
        where T : class =>
        store.UpdateBytesAsync(
            key,
            stored => change(stored is null ? null : Parse<T>(key, stored)) is { } next ? Serialize(next) : null,
            cancel
        );

    public static async Task UpdateBytesAsync(this IStore store, string key, Func<byte[]?, byte[]?> change, CancellationToken cancel)
    {
        var race = new Race(key);
        while (true)
        {
            var stored = await store.ReadAsync(key, cancel);
            var next = change(stored?.Content);
            if (next is null || (stored is not null && next.AsSpan().SequenceEqual(stored.Content)))
                return;
            if (await store.TryWriteAsync(key, next, stored?.Version, cancel))
                return;
            await race.LostAsync(cancel);
        }
    }

    internal static T Deserialize<T>(string key, ReadOnlySpan<byte> json, JsonSerializerOptions options)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, options) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw StoreFaults.Damaged(key, $"is damaged: {error.Message}", error);
        }
    }

    private sealed record Versioned(int FormatVersion);
}
