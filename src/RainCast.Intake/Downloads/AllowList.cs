using RainCast.Core;

namespace RainCast.Intake.Downloads;

/// <summary>The URL prefixes that files may come from. Anyone who can send a message can name a URL.</summary>
public sealed class AllowList(IEnumerable<string> prefixes)
{
    private readonly Uri[] roots =
    [
        .. prefixes.Select(prefix =>
            Uri.TryCreate(prefix, UriKind.Absolute, out var root) && root.Scheme is "http" or "https"
                ? root
                : throw new BadInputException($"'{Downloader.Redact(prefix)}' is not an http or https URL.")
        ),
    ];

    public bool Allows(Uri url) =>
        url.UserInfo == ""
        && !Uri.UnescapeDataString(url.AbsolutePath).Split('/', '\\').Contains("..")
        && Array.Exists(roots, root =>
            url.Scheme == root.Scheme
            && url.Authority == root.Authority
            && (url.AbsolutePath + "/").StartsWith(root.AbsolutePath.TrimEnd('/') + "/", StringComparison.Ordinal)
        );
}
