using System.CommandLine;
using RainCast.Alerting;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;

namespace RainCast.Cli.Commands;

/// <summary>The <c>subscriptions</c> commands that change only a webhook.</summary>
internal static class WebhookCommands
{
    public static Command Enable() =>
        new Command("enable", "Turns on a webhook that answered 410 Gone, and posts the warnings that stand.")
        {
            SubscriptionsCommand.Id,
            Flags.Store,
        }.Does(EnableAsync);

    public static Command NewSecret() =>
        new Command("new-secret", "Makes a new secret for a webhook. The old one signs beside it for a while.")
        {
            SubscriptionsCommand.Id,
            new Option<bool>("--drop-old") { Description = "Stops the old one at once, as after a leak" },
            Flags.Store,
        }.Does(async call =>
        {
            var id = (await SubscriptionsCommand.FindAsync(call)).Id;
            PrintSecrets(call, await call.Alerting<WebhookDesk>().RenewSecretAsync(id, call.Value<bool>("--drop-old"), call.Cancel));
        });

    public static Command DropOldSecrets() =>
        new Command("drop-old-secrets", "Stops signing with a webhook's earlier secrets.") { SubscriptionsCommand.Id, Flags.Store }.Does(
            async call =>
            {
                var id = (await SubscriptionsCommand.FindAsync(call)).Id;
                await call.Alerting<WebhookDesk>().DropOldSecretsAsync(id, call.Cancel);
                call.Output.WriteLine($"Only the present secret signs for {id}.");
            }
        );

    public static void PrintSecrets(Invocation call, SavedSubscription saved)
    {
        if (saved.Subscription.Webhook?.OldSecrets is [.., var old])
            call.Output.WriteLine($"The earlier one signs beside the present one until {old.Until.UtcDateTime.ToIso()}.");
        if (saved.NewSecret is { } secret)
            call.Output.WriteLine($"The webhook's secret, which is not shown again: {secret}");
    }

    private static async Task EnableAsync(Invocation call)
    {
        var id = (await SubscriptionsCommand.FindAsync(call)).Id;
        await call.Alerting<WebhookDesk>().EnableAsync(id, call.Cancel);
        AlertOutput.Print(call.Output, await call.Alerting<AlertDesk>().TakeChangesOfAsync(id, call.Cancel));
        if ((await SubscriptionsCommand.FindAsync(call)).Webhook?.DisabledAt is null)
        {
            call.Output.WriteLine($"The webhook of {id} is on. See: raincast subscriptions deliveries {id}");
            return;
        }

        call.Warn($"The webhook of {id} answered 410 Gone again, and is disabled.");
        call.ExitCode = 1;
    }
}
