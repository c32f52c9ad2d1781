using System.CommandLine;
using RainCast.Alerting;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings.Wording;

namespace RainCast.Cli.Commands;

internal static class SubscriptionsCommand
{
    public static Argument<string> Id => new("ID") { Description = "The subscription's id" };

    public static Command Create() =>
        new("subscriptions", "Manages who is warned of what.")
        {
            AddSubscriptionCommand.Create(),
            List(),
            Show(),
            Remove(),
            Test(),
            BacktestCommand.Create(),
            Alerts(),
            Deliveries(),
            Resend(),
            Restate(),
            WebhookCommands.Enable(),
            WebhookCommands.NewSecret(),
            WebhookCommands.DropOldSecrets(),
        };

    public static async Task<Subscription> FindAsync(Invocation call) =>
        await call.Subscriptions.FindAsync(call.Required<string>("ID"), call.Cancel) ?? throw Unknown(call);

    private static Command List() =>
        new Command("list", "Lists the subscriptions, and what each is blind to.") { Flags.Store, Flags.Json }.Does(async call =>
        {
            var stored = await call.Subscriptions.ListAsync(call.Cancel);
            foreach (var fault in stored.Damaged.Values)
                call.Warn(fault);
            call.PrintList(await call.Alerting<SubscriptionDesk>().ShowAsync(stored.Sound, call.Cancel), Describe);
        });

    private static Command Show() =>
        new Command("show", "Prints a subscription as JSON, without its secrets.") { Id, Flags.Store, Flags.Json }.Does(async call =>
            call.PrintJson((await call.Alerting<SubscriptionDesk>().ShowAsync([await FindAsync(call)], call.Cancel))[0])
        );

    private static Command Remove() =>
        new Command("remove", "Deletes a subscription, and ends its incidents. Its past alerts are kept.") { Id, Flags.Store }.Does(
            RemoveAsync
        );

    private static async Task RemoveAsync(Invocation call)
    {
        var id = call.Required<string>("ID");
        if (id == Subscription.DefaultId)
            throw new BadInputException("The default subscription comes from the setting Alerts:DefaultRules. Set that empty to end it.");
        if (!await call.Alerting<SubscriptionDesk>().RemoveAsync(id, call.Cancel))
            throw Unknown(call);
        call.Output.WriteLine($"Removed {id}.");
        AlertOutput.Print(call.Output, await call.Alerting<AlertDesk>().TakeChangesAsync(call.Cancel));
    }

    private static Command Test() =>
        new Command("test", "Sends a marked test alert on all of a subscription's channels.") { Id, Flags.Store, Flags.Broker }.Does(
            async call =>
            {
                var alert = await call.Alerting<AlertDesk>().SendTestAsync(await FindAsync(call), call.Cancel);
                await ReportAsync(call, alert.SubscriptionId, alert.Id);
            }
        );

    private static Command Alerts() =>
        new Command("alerts", "Lists a subscription's last 100 alerts, newest first.") { Id, Flags.Store, Flags.Json }.Does(async call =>
        {
            var alerts = await call.Alerting<AlertHistory>().RecentAsync(await PresentOrPastIdAsync(call), 100, call.Cancel);
            call.PrintList(alerts, Describe);
        });

    private static Command Deliveries() =>
        new Command("deliveries", "Lists a subscription's last 100 posts and mails, newest first.") { Id, Flags.Store, Flags.Json }.Does(
            async call =>
            {
                var id = await PresentOrPastIdAsync(call);
                call.PrintList(await call.Alerting<DeliveryLog>().ListAsync(id, 100, call.Cancel), Describe);
            }
        );

    private static Command Resend() =>
        new Command("resend", "Sends an alert again, by webhook and by email.") { Id, new Argument<Guid>("ALERT_ID"), Flags.Store }.Does(
            async call =>
            {
                var id = (await FindAsync(call)).Id;
                var alertId = call.Required<Guid>("ALERT_ID");
                if (!await call.Alerting<AlertDesk>().ResendAsync(id, alertId, call.Cancel))
                    throw new BadInputException($"{id} has no delivery of {alertId}. See: raincast subscriptions deliveries {id}");
                await ReportAsync(call, id, alertId);
            }
        );

    private static Command Restate() =>
        new Command("restate", "Sends every warning that stands again, as after a restore from backup.") { Flags.Store, Flags.Broker }.Does(
            async call =>
            {
                var alerts = await call.Alerting<AlertDesk>().RestateAsync(call.Cancel);
                AlertOutput.Print(call.Output, alerts);
                call.Output.WriteLine($"Issued {alerts.Count} alert(s).");
            }
        );

    private static BadInputException Unknown(Invocation call) =>
        new($"{call.Store.Location} has no subscription '{call.Required<string>("ID")}'.");

    private static async Task<string> PresentOrPastIdAsync(Invocation call)
    {
        var id = call.Required<string>("ID");
        var hasPast = Subscription.IsId(id) && await call.Alerting<AlertHistory>().HasAnyAsync(id, call.Cancel);
        return hasPast ? id : (await FindAsync(call)).Id;
    }

    // The first attempts were made here, so that the operator sees how they went. A worker makes any further ones.
    private static async Task ReportAsync(Invocation call, string id, Guid alertId)
    {
        var log = call.Alerting<DeliveryLog>();
        var logged = (await log.ListAsync(id, 1000, call.Cancel)).FindAll(delivery => delivery.AlertId == alertId);
        foreach (var line in logged.Select(Describe).DefaultIfEmpty($"Sent {alertId}. The subscription has no webhook or email."))
            call.Output.WriteLine(line);
        var waiting = (await log.PendingAsync(id, call.Cancel))
            .Where(pending => pending.AlertId == alertId)
            .Select(pending => pending.Lane.Channel)
            .Except(logged.Select(delivery => delivery.Channel))
            .ToList();
        if (waiting.Count > 0)
            call.Warn($"It waits for a worker on these channels: {string.Join(", ", waiting)}.");
        if (call.Settings.Alerts.Email.Host is null && logged.Exists(delivery => delivery.Channel == ChannelNames.Email))
            call.Warn($"This shell has no Email:Host, so the mail is left to the worker. See: raincast subscriptions deliveries {id}");
        var brokerFailed = waiting.Count > 0 && call.Settings.General.Broker is not null;
        call.ExitCode = brokerFailed || logged.Exists(HasFailed) ? 1 : 0;
    }

    // A fault on our side holds a delivery, and uses up no try.
    private static bool HasFailed(WebhookDelivery delivery) =>
        delivery.State != DeliveryState.Delivered && delivery is { Tries: > 0 } or { HoldsUntil: not null, Attempts: [_, ..] };

    private static string Describe(Subscription subscription) =>
        $"{subscription.Id}  {subscription.AllRules().Count} rule(s)  {subscription.Webhook?.Url ?? "no webhook"}  {subscription.Name}"
        + (subscription.Email is { } email ? $"\n  email: {string.Join(", ", email.To)} ({subscription.TimeZone ?? "UTC"})" : "")
        + string.Concat((subscription.Blind ?? []).Select(spot => $"\n  BLIND: {spot}"));

    private static string Describe(ExtremeRainAlert alert) =>
        $"{alert.IssuedAt.UtcDateTime.ToIso()}  {alert.Id}  {alert.Status.Name(),-7}  {alert.Headline}";

    private static string Describe(WebhookDelivery delivery) =>
        $"{delivery.AlertId}  {delivery.Channel}  {delivery.State.ToString().ToLowerInvariant()}  {delivery.Attempts.Count} attempt(s)"
        + (delivery.Attempts is [.., var last] ? $", last at {last.Time.UtcDateTime.ToIso()}: {last.Outcome}" : "");
}
