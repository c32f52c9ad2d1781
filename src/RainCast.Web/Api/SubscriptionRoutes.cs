using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using RainCast.Alerting;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Core.Stations;

namespace RainCast.Web.Api;

/// <summary>What the next run will be made for.</summary>
/// <param name="StationsAsync">Gives none if they are not known yet.</param>
public sealed record ForecastPlan(Func<CancellationToken, Task<IReadOnlyList<Station>>> StationsAsync, int WindowHours);

/// <summary>Every route needs a key, and another owner's subscription looks like none.</summary>
internal static class SubscriptionRoutes
{
    public static void Map(RouteGroupBuilder v1)
    {
        var routes = v1.MapGroup("/subscriptions").ProducesProblem(StatusCodes.Status401Unauthorized);
        routes
            .MapGet("", async ([AsParameters] Call call) => await call.Desk.ShowAsync(await call.OwnedAsync(), call.Cancel))
            .WithSummary("The caller's subscriptions. 'blind' says what each asks for and cannot be warned of.");

        routes
            .MapPost("", async ([AsParameters] Call call) =>
            {
                var given = await call.ReadBodyAsync();
                if (given.Id == "")
                    given = given with { Id = Guid.NewGuid().ToString("N")[..16] };
                if ((await call.OwnedAsync()).Count >= call.Options.MaxSubscriptionsPerKey)
                    throw new BadInputException($"A key may have {call.Options.MaxSubscriptionsPerKey} subscriptions.");
                var wasUsed = await call.History.HasAnyAsync(given.Checked().Id, call.Cancel);
                return TypedResults.Created(
                    $"/v1/subscriptions/{given.Id}",
                    await call.SaveAsync(given, stored => stored is null && !wasUsed)
                );
            })
            .Accepts<Subscription>("application/json")
            .WithSummary("Adds a subscription. A webhook's secret that is made up is in this answer only.");

        routes
            .MapGet("/{id}", (string id, [AsParameters] Call call) => call.ShowAsync(id))
            .WithSummary("One subscription.");

        routes
            .MapPut("/{id}", async (string id, [AsParameters] Call call) =>
            {
                var owner = (await call.OwnAsync(id)).Owner;
                return await call.SaveAsync(await call.ReadBodyAsync() with { Id = id }, stored => stored?.Owner == owner);
            })
            .Accepts<Subscription>("application/json")
            .WithSummary("Replaces a subscription. Without a new secret, the old one stays. With one, both sign for a while.");

        routes
            .MapDelete("/{id}", async Task<NoContent> (string id, [AsParameters] Call call) =>
            {
                await call.Desk.RemoveAsync((await call.OwnAsync(id)).Id, call.Cancel);
                return TypedResults.NoContent();
            })
            .WithSummary("Deletes a subscription. Each of its open incidents gets a last message.");

        routes
            .MapPost("/{id}/test", async (string id, [AsParameters] Call call, AlertDesk alerts) =>
                TypedResults.Accepted(
                    $"/v1/subscriptions/{id}/deliveries",
                    await alerts.QueueTestAsync(await call.OwnAsync(id), call.Cancel)
                )
            )
            .WithSummary("Sends a marked test alert on every channel.");

        routes
            .MapGet("/{id}/deliveries", async (string id, [AsParameters] Call call, DeliveryLog log) =>
                await log.ListAsync((await call.OwnAsync(id)).Id, 100, call.Cancel)
            )
            .WithSummary("The last 100 deliveries by webhook and email, newest first.");

        routes
            .MapPost("/{id}/deliveries/{alertId:guid}/resend", async (string id, Guid alertId, [AsParameters] Call call, DeliveryLog log) =>
                await log.ResendAsync((await call.OwnAsync(id)).Id, alertId, call.Cancel)
                    ? TypedResults.Accepted($"/v1/subscriptions/{id}/deliveries")
                    : throw Problems.NotFound("There is no such delivery.")
            )
            .WithSummary("Sends an alert again, by webhook and by email.");

        MapWebhook(routes.MapGroup("/{id}/webhook"));
    }

    private static void MapWebhook(RouteGroupBuilder routes)
    {
        routes
            .MapPost("/enable", async (string id, [AsParameters] Call call, WebhookDesk webhooks) =>
            {
                await webhooks.EnableAsync((await call.OwnAsync(id)).Id, call.Cancel);
                return await call.ShowAsync(id);
            })
            .WithSummary("Turns on a webhook that answered 410 Gone, and posts the warnings that stand.");

        routes
            .MapPost("/secret", async (string id, bool? dropOld, [AsParameters] Call call, WebhookDesk webhooks) =>
                await webhooks.RenewSecretAsync((await call.OwnAsync(id)).Id, dropOld == true, call.Cancel)
            )
            .WithSummary("Makes a new secret, which is in this answer only. The old one signs beside it for a while, unless dropOld.");

        routes
            .MapDelete("/old-secrets", async Task<NoContent> (string id, [AsParameters] Call call, WebhookDesk webhooks) =>
            {
                await webhooks.DropOldSecretsAsync((await call.OwnAsync(id)).Id, call.Cancel);
                return TypedResults.NoContent();
            })
            .WithSummary("Stops signing with the earlier secrets at once.");
    }

    /// <summary>Null if it would take a look-up.</summary>
    private static IPAddress? AddressIn(Uri url)
    {
        if (IPAddress.TryParse(url.IdnHost, out var address))
            return address;
        return url.IsLoopback ? IPAddress.Loopback : null;
    }

    internal sealed record Call(
        HttpRequest Request,
        ApiKeys Keys,
        SubscriptionStore Store,
        SubscriptionDesk Desk,
        AlertHistory History,
        ForecastPlan Plan,
        ApiOptions Options,
        AlertOptions AlertOptions,
        CancellationToken Cancel
    )
    {
        public async Task<List<Subscription>> OwnedAsync()
        {
            var owner = Keys.RequireOwner(Request);
            return (await Store.ListAsync(Cancel)).Sound.FindAll(subscription => subscription.Owner == owner);
        }

        public async Task<Subscription> OwnAsync(string id) =>
            Keys.RequireOwner(Request) is var owner && await Store.FindAsync(id, Cancel) is { } found && found.Owner == owner
                ? found
                : throw Problems.NotFound("You have no such subscription.");

        public async Task<Subscription> ShowAsync(string id) => (await Desk.ShowAsync([await OwnAsync(id)], Cancel))[0];

        public async Task<Subscription> ReadBodyAsync()
        {
            var owner = Keys.RequireOwner(Request);
            using var reader = new StreamReader(Request.Body);
            return Subscription.Parse(await reader.ReadToEndAsync(Cancel), "The body") with { Owner = owner };
        }

        public async Task<SavedSubscription> SaveAsync(Subscription given, Func<Subscription?, bool> mayReplace)
        {
            // Only a courtesy, to say so early. The guard that counts is at the moment of connecting.
            if (given.Checked().Webhook is { } webhook && AddressIn(new Uri(webhook.Url)) is { } ip && !AlertOptions.Guard().Permits(ip))
                throw new BadInputException("The webhook's address is private, loopback or link-local.");
            var request = new SaveRequest(given, await Plan.StationsAsync(Cancel), mayReplace) { WindowHours = Plan.WindowHours };
            return await Desk.SaveAsync(request, Cancel)
                ?? throw new BadHttpRequestException("That id is taken.", StatusCodes.Status409Conflict);
        }
    }
}
