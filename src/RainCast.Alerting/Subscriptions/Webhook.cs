using System.Text.Json.Serialization;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Core;

namespace RainCast.Alerting.Subscriptions;

/// <summary>A secret that was replaced, and signs beside the new one until the receiver has had time to change.</summary>
/// <param name="Secret">It is never shown.</param>
public sealed record OldSecret(
    DateTimeOffset Until,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Secret = null
);

/// <param name="Secret">Made up if none is given. It is shown only then.</param>
public sealed record Webhook(string Url, string? Secret = null)
{
    /// <summary>More than one, so that a rotation that is repeated by mistake does not end the secret in use.</summary>
    private const int MostOldSecrets = 5;

    /// <summary>When the endpoint answered 410 Gone. Nothing is posted to it since. What a user gives here is ignored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTimeOffset? DisabledAt { get; init; }

    /// <summary>What a user gives here is ignored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<OldSecret>? OldSecrets { get; init; }

    /// <summary>As it may be shown: a URL's path and query can be a secret too.</summary>
    internal Webhook WithoutSecrets(DateTimeOffset now) =>
        new(ShownUrl())
        {
            DisabledAt = DisabledAt,
            OldSecrets = StillSigning(now) is [_, ..] signing ? signing.ConvertAll(old => new OldSecret(old.Until)) : null,
        };

    internal string ShownUrl() => new Uri(Url).GetLeftPart(UriPartial.Authority) + "/...";

    /// <summary>The present one first.</summary>
    internal List<string> SigningSecrets(DateTimeOffset now) =>
        [.. StillSigning(now).Select(old => old.Secret).Prepend(Secret).OfType<string>()];

    internal Webhook WithSecret(string secret, DateTimeOffset now, TimeSpan overlap)
    {
        var kept = StillSigning(now).Append(new OldSecret(now + overlap, Secret));
        List<OldSecret> others = [.. kept.Where(old => old.Secret is not null && old.Secret != secret).TakeLast(MostOldSecrets)];
        return this with { Secret = secret, OldSecrets = others.Count > 0 ? others : null };
    }

    internal void Check()
    {
        var isWeb = Uri.TryCreate(Url, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" };
        if (Url.Length > 2000 || !isWeb)
            throw new BadInputException("The webhook's url must be http or https, with no user or password.");
        if (OldSecrets?.Contains(null) == true)
            throw new BadInputException("The webhook's oldSecrets cannot hold null. Leave it out.");
        foreach (var secret in SigningSecrets(DateTimeOffset.MinValue))
            WebhookSignature.KeyOf(secret);
    }

    private List<OldSecret> StillSigning(DateTimeOffset now) => [.. (OldSecrets ?? []).Where(old => old.Until > now)];
}
