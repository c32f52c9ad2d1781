using System.Net;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Web;

/// <summary>The <c>Api</c> settings. docs/configuration.md describes each.</summary>
public sealed class ApiOptions
{
    public const int DefaultPort = 8080;
    private const int ShortestKey = 16;

    /// <summary>Null is loopback, on <see cref="DefaultPort"/> if that is free.</summary>
    public string? Urls { get; set; }

    /// <summary><c>NAME:KEY</c>, with commas between. A name may have several keys, for rotation.</summary>
    public string Keys { get; set; } = "";

    public int RequestsPerMinute { get; set; } = 600;

    /// <summary>Addresses or networks, with commas between, whose X-Forwarded-For is believed.</summary>
    public string TrustedProxies { get; set; } = "";

    public int MaxBodyKB { get; set; } = 1024;

    public int MaxSubscriptionsPerKey { get; set; } = 1000;

    public TimeSpan StaleAfter { get; set; } = RunAges.UsualStaleAfter;

    public void Validate()
    {
        SettingText.CheckRange("Api:RequestsPerMinute", RequestsPerMinute, 1, 1_000_000);
        SettingText.CheckRange("Api:MaxBodyKB", MaxBodyKB, 1, 16_384);
        SettingText.CheckRange("Api:MaxSubscriptionsPerKey", MaxSubscriptionsPerKey, 1, SubscriptionStore.MostSubscriptions);
        SettingText.CheckRange("Api:StaleAfter", StaleAfter, TimeSpan.FromHours(1), TimeSpan.FromDays(30));
        if (
            SettingText
                .Items(Urls)
                .Any(url =>
                    !Uri.TryCreate(url.Replace("*", "any"), UriKind.Absolute, out var address)
                    || address is not { Scheme: "http", PathAndQuery: "/" }
                )
        )
            throw new BadInputException($"Api:Urls is '{Urls}', and must be such as http://127.0.0.1:8080. Put a proxy in front for TLS.");
        _ = KeyList();
        _ = ProxyNetworks();
    }

    internal List<IPNetwork> ProxyNetworks() =>
        [.. SettingText.Items(TrustedProxies).Select(text => SettingText.Network("Api:TrustedProxies", text))];

    internal List<(string Owner, string Key)> KeyList() =>
        [
            .. SettingText
                .Items(Keys)
                .Select(entry =>
                    entry.Split(':', 2) is [var owner, { Length: >= ShortestKey } key] && Subscription.IsId(owner)
                        ? (owner, key)
                        : throw new BadInputException(
                            $"Api:Keys must be NAME:KEY with commas between: a name of small letters, digits and hyphens, and a key of {ShortestKey} or more characters."
                        )
                ),
        ];
}
