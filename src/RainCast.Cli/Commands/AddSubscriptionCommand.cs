using System.CommandLine;
using RainCast.Alerting;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Intake.Tables;
using RainCast.Warnings.Rules;

namespace RainCast.Cli.Commands;

internal static class AddSubscriptionCommand
{
    public static Command Create() =>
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
            PlaceFlags.Near,
            PlaceFlags.Area,
            PlaceFlags.Feature,
            new Option<string[]>("--rule")
            {
                HelpName = "RULE",
                Description = "As window=24,mm=50,p=0.3,level=orange. It may also have clear=P, horizon=H, within=H and any",
            },
            Flags.Text("--preset", "dwd", "DWD's three levels for 6 to 72 h"),
            new Option<double?>("--probability") { HelpName = "P", Description = "The preset's trigger [default: 0.3]" },
            Flags.Text("--webhook", "URL", "Where to post its alerts"),
            new Option<bool>("--notices") { Description = "Also posts a notice to its webhook when runs stop, and when they come again" },
            new Option<string[]>("--email") { HelpName = "ADDRESS,ADDRESS", Description = "Whom to mail its alerts to" },
            Flags.Text("--time-zone", "ZONE", "For the times in its mail, as Europe/Berlin [default: UTC]"),
            Flags.Text("--owner", "NAME", "The API key's name that may see it [default: none, and its alerts are public]"),
            new Option<bool>("--replace") { Description = "Replaces one with the same id" },
            new Option<bool>("--new-secret") { Description = "Makes a new secret for its webhook. The old one signs on for a while" },
            Flags.Stations,
            Flags.Store,
            Flags.Encoding,
        }.Does(SaveAsync);

    private static async Task SaveAsync(Invocation call)
    {
        var subscription = Checked(Read(call), call.Value<string>("--file"), call.Value<string>("--area"));
        var stations = await call.Stations.TryReadAsync(call.Cancel);
        var request = new SaveRequest(subscription, stations, stored => stored is null || call.Value<bool>("--replace"))
        {
            RenewsSecret = call.Value<bool>("--new-secret"),
        };
        var saved = await call.Alerting<SubscriptionDesk>().SaveAsync(request, call.Cancel)
            ?? throw new BadInputException($"There is already a subscription '{subscription.Id}'. Add --replace to replace it.");
        call.Output.WriteLine($"Saved {subscription.Id}, with {subscription.AllRules().Count} rule(s).");
        WebhookCommands.PrintSecrets(call, saved);
        if (stations.Count == 0 && await call.Leading.LatestAsync(call.Cancel) is null)
            call.Warn($"The store {call.Store.Location} has no stations or runs yet. If the worker uses another, give that as --store.");
        await WarnOfBlindSpotsAsync(call, saved.Subscription);
        AlertOutput.Print(call.Output, await call.Alerting<AlertDesk>().TakeChangesOfAsync(subscription.Id, call.Cancel));
    }

    private static async Task WarnOfBlindSpotsAsync(Invocation call, Subscription saved)
    {
        foreach (var spot in saved.Blind ?? [])
            call.Warn(spot);
        if (saved.Email is not null && !await call.Alerting<SubscriptionDesk>().CanCheckEmailAsync(call.Cancel))
            call.Warn($"Its email could not be checked, since no worker has run. Once one does: raincast subscriptions test {saved.Id}");
        // Before the first run only the worker knows its windows, and this shell's setting is a guess.
        if (await call.Leading.LatestAsync(call.Cancel) is not null)
            return;
        var causes = saved.AllRules().Select(rule => Coverage.WhyNever(rule, call.Settings.Forecast.WindowHours));
        foreach (var cause in causes.OfType<string>().Distinct())
            call.Warn($"With the present Forecast:WindowHours, a rule cannot fire: {cause}.");
    }

    private static Subscription Read(Invocation call)
    {
        var given = call.Value<string>("--file") is { } path ? Subscription.Parse(ReadText(call, path), path) : new Subscription();
        if (PlaceFlags.ReadArea(call) is { } file)
            given = given.WithArea(file.Area, file.AsWritten);
        return given with
        {
            Id = call.Value<string>("ID") ?? given.Id,
            Name = call.Value<string>("--name") ?? given.Name,
            Owner = call.Value<string>("--owner") ?? given.Owner,
            Stations = call.Value<string[]>("--station") is [_, ..] ids
                ? [.. given.Stations ?? [], .. ids.SelectMany(SettingText.Items)]
                : given.Stations,
            Near = PlaceFlags.ReadCircle(call) ?? given.Near,
            Preset = call.Value<string>("--preset") ?? given.Preset,
            PresetProbability = call.Value<double?>("--probability") ?? given.PresetProbability,
            Rules = [.. given.Rules, .. (call.Value<string[]>("--rule") ?? []).Select(AlertRule.Parse)],
            Webhook = call.Value<string>("--webhook") is { } url ? new Webhook(url, given.Webhook?.Secret) : given.Webhook,
            Email = call.Value<string[]>("--email") is [_, ..] addresses
                ? new EmailRecipients([.. given.Email?.To ?? [], .. addresses.SelectMany(SettingText.Items)])
                : given.Email,
            Notices = call.Value<bool>("--notices") || given.Notices,
            TimeZone = call.Value<string>("--time-zone") ?? given.TimeZone,
        };
    }

    private static Subscription Checked(Subscription subscription, params string?[] files)
    {
        try
        {
            return subscription.Checked();
        }
        catch (BadInputException error) when (files.Any(file => file is not null))
        {
            throw new BadInputException($"{string.Join(" with ", files.OfType<string>())}: {error.Message}", error);
        }
    }

    private static string ReadText(Invocation call, string path) => TextFile.ReadAll(path, call.Tables, mostBytes: 16 << 20);
}
