using RainCast.Alerting.Delivery;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Core.Alerts;

namespace RainCast.Alerting;

/// <summary>The <c>Alerts</c> settings. docs/configuration.md describes each.</summary>
public sealed class AlertOptions
{
    public string DefaultRules { get; set; } = "mm=20,p=0.2,level=yellow; mm=35,p=0.2,level=orange; mm=60,p=0.2,level=red";

    public string CapSender { get; set; } = "raincast";

    public string AllowedWebhookNetworks { get; set; } = "";

    public TimeSpan FirstRetryDelay { get; set; } = TimeSpan.FromSeconds(5);

    public TimeSpan WebhookTimeout { get; set; } = TimeSpan.FromSeconds(15);

    public TimeSpan SweepEvery { get; set; } = TimeSpan.FromSeconds(5);

    public void Validate()
    {
        if (CapSender == "" || CapSender.Any(c => char.IsWhiteSpace(c) || char.IsControl(c) || c is ',' or '<' or '&'))
            throw new BadInputException("Alerts:CapSender cannot be empty, nor hold a space, a comma, < or &.");
        SettingText.CheckRange("Alerts:FirstRetryDelay", FirstRetryDelay, TimeSpan.FromMilliseconds(10), TimeSpan.FromMinutes(10));
        SettingText.CheckRange("Alerts:WebhookTimeout", WebhookTimeout, TimeSpan.FromMilliseconds(100), TimeSpan.FromMinutes(2));
        SettingText.CheckRange("Alerts:SweepEvery", SweepEvery, TimeSpan.FromMilliseconds(50), TimeSpan.FromMinutes(10));
        _ = (DefaultSubscription(), Guard());
    }

    public AddressGuard Guard() => new(SettingText.Items(AllowedWebhookNetworks));

    /// <summary>Watches every station, so that a new installation is not silent. Null if it has no rules.</summary>
    internal Subscription? DefaultSubscription() =>
        DefaultRules.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [_, ..] rules
            ? new Subscription
            {
                Id = Subscription.DefaultId,
                Name = "All stations",
                Rules = [.. rules.Select(AlertRule.Parse)],
            }
            : null;
}
