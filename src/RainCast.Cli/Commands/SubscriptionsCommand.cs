using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Cli.Hosting;
using RainCast.Core;
using RainCast.Core.Alerts;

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
        };

    public static async Task<Subscription> FindAsync(Invocation call) =>
        await call.Subscriptions.FindAsync(call.Required<string>("ID"), call.Cancel)
        ?? throw new BadInputException($"{call.Store.Location} has no subscription '{call.Required<string>("ID")}'.");

    private static Command List() =>
        new Command("list", "Lists the subscriptions.") { Flags.Store, Flags.Json }.Does(async call =>
            call.PrintList(
                (await call.Subscriptions.ListAsync(call.Cancel, call.Warn)).ConvertAll(subscription => subscription.WithoutSecrets()),
                s => $"{s.Id}  {s.AllRules().Count} rule(s)  {s.Webhook?.Url ?? "no webhook"}  {s.Name}"
            )
        );

    private static Command Show() =>
        new Command("show", "Prints a subscription as JSON, without its secrets.") { Id, Flags.Store, Flags.Json }.Does(async call =>
            call.PrintJson((await FindAsync(call)).WithoutSecrets())
        );

    private static Command Remove() =>
        new Command("remove", "Deletes a subscription. Its past alerts are kept.") { Id, Flags.Store }.Does(async call =>
        {
            var id = (await FindAsync(call)).Id;
            if (id == Subscription.DefaultId)
                throw new BadInputException(
                    "The default subscription comes from the setting Alerts:DefaultRules. Set that empty to end it."
                );
            await call.Subscriptions.RemoveAsync(id, call.Cancel);
            call.Output.WriteLine($"Removed {id}.");
        });

    private static Command Test() =>
        new Command("test", "Sends a marked test alert on all of a subscription's channels.") { Id, Flags.Store, Flags.Broker }.Does(
            async call =>
            {
                var subscription = await FindAsync(call);
                await SendAsync(call, async services =>
                    (await services.GetRequiredService<AlertService>().SendTestAsync(subscription, call.Cancel)).Id
                );
            }
        );

    private static Command Alerts() =>
        new Command("alerts", "Lists a subscription's last 100 alerts, newest first.") { Id, Flags.Store, Flags.Json }.Does(async call =>
        {
            var id = (await FindAsync(call)).Id;
            call.PrintList(await new AlertHistory(call.Store).RecentAsync(known => known == id, 100, call.Cancel), alert =>
                $"{alert.IssuedAt.UtcDateTime.ToIso()}  {alert.Id}  {alert.Status.Name(),-7}  {alert.Headline}"
            );
        });

    private static Command Deliveries() =>
        new Command("deliveries", "Lists a subscription's last 100 webhook deliveries, newest first.") { Id, Flags.Store, Flags.Json }.Does(
            async call =>
                call.PrintList(
                    await new DeliveryLog(call.Store, TimeProvider.System).ListAsync((await FindAsync(call)).Id, 100, call.Cancel),
                    Describe
                )
        );

    private static Command Resend() =>
        new Command("resend", "Sends an alert to a subscription's webhook again.") { Id, new Argument<Guid>("ALERT_ID"), Flags.Store }.Does(
            async call =>
            {
                var (id, alertId) = ((await FindAsync(call)).Id, call.Required<Guid>("ALERT_ID"));
                await SendAsync(call, async services =>
                    await services.GetRequiredService<DeliveryLog>().ResendAsync(id, alertId, call.Cancel)
                        ? alertId
                        : throw new BadInputException($"{id} has no delivery of {alertId}. See: raincast subscriptions deliveries {id}")
                );
            }
        );

    // Makes the first attempt here, so that the operator sees how it went. A worker makes any further ones.
    private static Task<int> SendAsync(Invocation call, Func<IServiceProvider, Task<Guid>> queue) =>
        Hosts.PublishingAsync(call, async services =>
        {
            var (id, alertId) = (call.Required<string>("ID"), await queue(services));
            await services.GetRequiredService<WebhookSender>().SendDueAsync(id, call.Cancel);
            var delivery = (await services.GetRequiredService<DeliveryLog>().ListAsync(id, 1000, call.Cancel)).Find(known =>
                known.AlertId == alertId
            );
            call.Output.WriteLine(delivery is null ? $"Sent {alertId}. The subscription has no webhook." : Describe(delivery));
            return call.ExitCode = delivery is { State: not DeliveryState.Delivered, Tries: > 0 } ? 1 : 0;
        });

    private static string Describe(WebhookDelivery delivery) =>
        $"{delivery.AlertId}  {delivery.State.ToString().ToLowerInvariant()}  {delivery.Attempts.Count} attempt(s)"
        + (delivery.Attempts is [.., var last] ? $", last at {last.Time.UtcDateTime.ToIso()}: {last.Outcome}" : "");
}
