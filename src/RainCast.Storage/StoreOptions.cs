using Azure.Identity;
using Azure.Storage;
using Azure.Storage.Blobs;
using RainCast.Core;
using RainCast.Storage.Backends;

namespace RainCast.Storage;

public sealed class StoreOptions
{
    // Azurite's account and key, which are the same everywhere and published by Microsoft.
    internal const string EmulatorAccount = "devstoreaccount1";
    internal const string EmulatorKey = "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    /// <summary>A folder, or the URL of a blob container, with or without a SAS query.</summary>
    public string Store { get; set; } = "raincast-store";

    public string? StoreAccountKey { get; set; }

    /// <summary>Signs in with DefaultAzureCredential. Off by default, because that probes a metadata address.</summary>
    public bool StoreUsesIdentity { get; set; }

    internal TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromMilliseconds(300);

    internal TimeSpan RequestTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Another store, with the same credentials.</summary>
    public StoreOptions At(string store) =>
        new()
        {
            Store = store,
            StoreAccountKey = StoreAccountKey,
            StoreUsesIdentity = StoreUsesIdentity,
        };

    /// <param name="mustExist">An absent container is a fault, and not a new installation.</param>
    public IStore Open(bool mustExist = false)
    {
        if (string.IsNullOrWhiteSpace(Store))
            throw new BadInputException("Store is empty. Give a folder or a container's URL.");
        if (
            Store.Contains("AccountKey=", StringComparison.OrdinalIgnoreCase)
            || Store.StartsWith("UseDevelopmentStorage=", StringComparison.OrdinalIgnoreCase)
        )
            throw new BadInputException("Store is a connection string. Give the container's URL, and the key as StoreAccountKey.");
        if (!Store.Contains("://", StringComparison.Ordinal))
            return File.Exists(Store)
                ? throw new BadInputException($"{Store}: the store must be a folder, and this is a file.")
                : new FolderStore(Store);

        if (
            !Uri.TryCreate(Store, UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https")
            || url.UserInfo != ""
            || AddressOf(url) is not { BlobContainerName.Length: > 0, BlobName: null or "" }
        )
            throw new BadInputException("Store is not a container's URL, such as https://ACCOUNT.blob.core.windows.net/CONTAINER.");
        return new AzureBlobStore(Client(url), FirstRetryDelay, mustExist);
    }

    /// <summary>
    /// The container and key of a blob in the store's own account, for which the store's credentials serve. Otherwise null.
    /// </summary>
    public (IStore Container, string Key)? InOwnAccount(Uri blob)
    {
        if (
            !Uri.TryCreate(Store, UriKind.Absolute, out var url)
            || url.Scheme != blob.Scheme
            || url.Authority != blob.Authority
            || blob.Query != ""
        )
            return null;
        var (own, other) = (AddressOf(url), AddressOf(blob));
        if (own.AccountName != other.AccountName || string.IsNullOrEmpty(other.BlobName))
            return null;
        own.BlobContainerName = other.BlobContainerName;
        return (new AzureBlobStore(Client(own.ToUri()), FirstRetryDelay, mustExist: false), other.BlobName);
    }

    private static BlobUriBuilder AddressOf(Uri url) => new(url);

    private BlobContainerClient Client(Uri url)
    {
        // Polly retries. With the SDK's retries on as well, the two would multiply.
        var options = new BlobClientOptions { Retry = { MaxRetries = 0, NetworkTimeout = RequestTimeout } };
        var account = AddressOf(url).AccountName;
        if (StoreUsesIdentity)
            return new BlobContainerClient(url, new DefaultAzureCredential(), options);
        var key = StoreAccountKey ?? (account == EmulatorAccount && url.Query == "" ? EmulatorKey : null);
        if (key is null)
            return new BlobContainerClient(url, options);
        return System.Buffers.Text.Base64.IsValid(key)
            ? new BlobContainerClient(url, new StorageSharedKeyCredential(account, key), options)
            : throw new BadInputException("StoreAccountKey is not Base64.");
    }
}
