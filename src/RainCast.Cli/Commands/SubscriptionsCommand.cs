using System.CommandLine;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Cli.Hosting;
using RainCast.Core;
using RainCast.Core.Alerts;
using RainCast.Intake.Tables;

namespace RainCast.Cli.Commands;

internal static class SubscriptionsCommand
{
    public static Argument<string> Id => new("ID") { Description = "The subscription's id" };

    public static Command Create() =>
        new("subscriptions", "Manages who is warned of what.")
        {
            Add(),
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
        await StoreOf(call).FindAsync(call.Required<string>("ID"), call.Cancel)
        ?? throw new BadInputException($"{call.Store.Location} has no subscription '{call.Required<string>("ID")}'.");

    private static SubscriptionStore StoreOf(Invocation call) => new(call.Store, call.Settings.Alerts);

    private static Command Add() =>
        new Command("add", "Adds a subscription, from flags or a JSON file. With no choice of stations it takes all.")
        {
            new Argument<string>("ID")
            {
                Arity = ArgumentArity.ZeroOrOne,
                Description = "Small letters, digits and hyphens [default: the file's]",
            },
            Flags.Text("--file", "JSON", "The subscription as the API takes it. Flags add to it"),
            Flags.Text("--name", "TEXT", "What to call it"),
            new Option<string[]>("--station") { HelpName = "ID,ID", Description = "Stations by id" },
            Flags.Text("--near", "LAT,LON,KM", "Stations within a radius"),
            Flags.Text("--area", "GEOJSON", "Stations within the file's polygons"),
            new Option<string[]>("--rule")
            {
                HelpName = "RULE",
                Description = "As window=24,mm=50,p=0.3,level=orange. It may also have clear=P, horizon=H and any",
            },
            Flags.Text("--preset", "dwd", "DWD's three levels for 6 to 72 h"),
            new Option<double?>("--probability") { HelpName = "P", Description = "The preset's trigger [default: 0.3]" },
            Flags.Text("--webhook", "URL", "Where to post its alerts"),
            Flags.Text("--owner", "NAME", "The API key's name that may see it [default: none, and its alerts are public]"),
            new Option<bool>("--replace") { Description = "Replaces one with the same id" },
            new Option<bool>("--new-secret") { Description = "Makes a new secret for its webhook" },
            Flags.Stations,
            Flags.Store,
        }.Does(async call =>
        {
            var subscription = Read(call);
            var saved = await StoreOf(call)
                .SaveAsync(
                    subscription,
                    await call.Stations.TryReadAsync(call.Cancel),
                    stored => stored is null || call.Value<bool>("--replace"),
                    call.Cancel,
                    call.Value<bool>("--new-secret")
                )
                ?? throw new BadInputException($"There is already a subscription '{subscription.Id}'. Add --replace to replace it.");
            call.Output.WriteLine($"Saved {subscription.Id}, with {subscription.AllRules().Count} rule(s).");
            if (saved.NewSecret is { } secret)
                call.Output.WriteLine($"The webhook's secret, which is not shown again: {secret}");
        });

    private static Subscription Read(Invocation call)
    {
        var given = call.Value<string>("--file") is { } path ? Subscription.Parse(ReadText(path), path) : new Subscription();
        return given with
        {
            Id = call.Value<string>("ID") ?? given.Id,
            Name = call.Value<string>("--name") ?? given.Name,
            Owner = call.Value<string>("--owner") ?? given.Owner,
            Stations = call.Value<string[]>("--station") is [_, ..] ids
                ? [.. given.Stations ?? [], .. ids.SelectMany(SettingText.Items)]
                : given.Stations,
            Near = call.Value<string>("--near") is { } near ? CircleOf(near) : given.Near,
            Area = call.Value<string>("--area") is { } area ? ReadJson(area) : given.Area,
            Preset = call.Value<string>("--preset") ?? given.Preset,
            PresetProbability = call.Value<double?>("--probability") ?? given.PresetProbability,
            Rules = [.. given.Rules, .. (call.Value<string[]>("--rule") ?? []).Select(AlertRule.Parse)],
            Webhook = call.Value<string>("--webhook") is { } url ? new Webhook(url, given.Webhook?.Secret) : given.Webhook,
        };
    }

    private static Circle CircleOf(string text) =>
        SettingText.Items(text).Select(item => double.TryParse(item, out var number) ? number : double.NaN).ToList()
            is [var latitude, var longitude, var km]
            ? new Circle(latitude, longitude, km)
            : throw new BadInputException("--near takes a latitude, a longitude and a radius in km, as in 50.1,8.7,40.");

    private static string ReadText(string path) => TextFile.ReadAll(path, mostBytes: 16 << 20);

    private static JsonElement ReadJson(string path)
    {
        try
        {
            return JsonElement.Parse(
                ReadText(path),
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{path}, line {error.LineNumber + 1}: this is not JSON.", error);
        }
    }

    private static Command List() =>
        new Command("list", "Lists the subscriptions.") { Flags.Store, Flags.Json }.Does(async call =>
            call.PrintList(
                (await StoreOf(call).ListAsync(call.Cancel, call.Warn)).ConvertAll(subscription => subscription.WithoutSecrets()),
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
            await StoreOf(call).RemoveAsync(id, call.Cancel);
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
