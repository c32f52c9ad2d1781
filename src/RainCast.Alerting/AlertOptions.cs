using RainCast.Alerting.Delivery.Email;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Core.Ensembles;

namespace RainCast.Alerting;

/// <summary>The <c>Alerts</c> settings. docs/configuration.md describes each.</summary>
public sealed class AlertOptions
{
    /// <summary>The built-in rules as a store may have recorded them. Going on from these is no change of the subscription.</summary>
    internal const string RulesWithoutWithin = "mm=20,p=0.2,level=yellow; mm=35,p=0.2,level=orange; mm=60,p=0.2,level=red";

    private const string BuiltInRules =
        "mm=20,p=0.4,within=24,level=yellow; mm=35,p=0.4,within=24,level=orange; mm=60,p=0.4,within=24,level=red; " + RulesWithoutWithin;

    public string DefaultRules
    {
        get => GivenDefaultRules ?? BuiltInRules;
        set => GivenDefaultRules = value;
    }

    public string? CapSender { get; set; }

    public string AllowedWebhookNetworks { get; set; } = "";

    public TimeSpan FirstRetryDelay { get; set; } = TimeSpan.FromSeconds(5);

    public TimeSpan WebhookTimeout { get; set; } = TimeSpan.FromSeconds(15);

    public TimeSpan SecretOverlap { get; set; } = TimeSpan.FromDays(1);

    public TimeSpan? SweepEvery { get; set; }

    /// <summary>A section of its own.</summary>
    public EmailOptions Email { get; } = new();

    /// <summary>The setting <c>Api:StaleAfter</c>, so that the page and the warnings agree on when runs have stopped.</summary>
    internal TimeSpan StaleAfter { get; private set; } = RunAges.UsualStaleAfter;

    /// <summary>Null where the setting is absent, as in a shell that lacks the worker's.</summary>
    internal string? GivenDefaultRules { get; private set; }

    public void CallRunsStaleAfter(TimeSpan age) => StaleAfter = age;

    public void Validate()
    {
        if (CapSender?.Any(c => char.IsWhiteSpace(c) || char.IsControl(c) || c is ',' or '<' or '&') == true)
            throw new BadInputException("Alerts:CapSender cannot hold a space, a comma, < or &.");
        SettingText.CheckRange("Alerts:FirstRetryDelay", FirstRetryDelay, TimeSpan.FromMilliseconds(10), TimeSpan.FromMinutes(10));
        SettingText.CheckRange("Alerts:WebhookTimeout", WebhookTimeout, TimeSpan.FromMilliseconds(100), TimeSpan.FromMinutes(2));
        SettingText.CheckRange("Alerts:SecretOverlap", SecretOverlap, TimeSpan.Zero, TimeSpan.FromDays(30));
        if (SweepEvery is { } interval)
            SettingText.CheckRange("Alerts:SweepEvery", interval, TimeSpan.FromMilliseconds(50), TimeSpan.FromMinutes(10));
        Subscription.Default(DefaultRules);
        Guard();
        Email.Validate();
    }

    public AddressGuard Guard() => new(SettingText.Items(AllowedWebhookNetworks));

    // With a broker, messages bring the work, and a sweep only makes up for faults and commands.
    internal TimeSpan SweepInterval(AlertHost host) => SweepEvery ?? TimeSpan.FromSeconds(host.Connect is null ? 5 : 20);
}
