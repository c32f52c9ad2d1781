using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RainCast.Alerting.Delivery.Cap;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Web.Api;

internal static class AlertRoutes
{
    private const int DefaultHistory = 100;

    public static void Map(RouteGroupBuilder v1)
    {
        v1.MapGet("/alerts", AlertsAsync)
            .WithSummary(
                "Alerts, newest first, or with active=true those that stand, with their newest figures. The header X-Blind then says why "
                    + "the list may lack a warning. With a key they are the caller's own, and without one the operator's."
            );

        v1.MapGet("/cap/{subscription}/{file}", CapAsync)
            .WithSummary($"A subscription's {CapFeed.FeedName}, and the CAP messages that it links to.");
    }

    private static async Task<List<ExtremeRainAlert>> AlertsAsync(
        [AsParameters] Call call,
        string? subscription,
        bool active = false,
        int? limit = null
    )
    {
        SettingText.CheckRange("limit", limit ?? DefaultHistory, 1, 1000);
        var visible = await VisibleAsync(call, subscription, active);
        if (!active)
        {
            var edition = subscription is null ? await call.States.HistoryEditionAsync(call.Cancel) : null;
            return await call.History.RecentAsync(visible, edition, limit ?? DefaultHistory, call.Cancel);
        }

        // A warning that is left out reads as none, so only the caller's own limit cuts this list.
        var standing = (await call.States.OpenAsync(call.Cancel)).FindAll(alert => visible.Contains(alert.SubscriptionId));
        call.Request.HttpContext.Response.Headers["X-Total-Count"] = $"{standing.Count}";
        if (await call.States.BlindCodesAsync(visible, call.Cancel) is [_, ..] codes)
            call.Request.HttpContext.Response.Headers["X-Blind"] = string.Join(", ", codes);
        return [.. standing.OrderBy(alert => alert.Start).Take(limit ?? standing.Count)];
    }

    /// <summary>The ids of the subscriptions that the caller asks for and may see.</summary>
    private static async Task<HashSet<string>> VisibleAsync(Call call, string? id, bool active)
    {
        var owner = call.Keys.OwnerOf(call.Request);
        if (id is null)
        {
            var stored = await call.Subscriptions.ListAsync(call.Cancel);
            // Nobody can tell whose these are, so every caller learns that its list may lack something.
            if (stored.Damaged.Count > 0)
                call.Request.HttpContext.Response.Headers["X-Unreadable-Subscriptions"] = $"{stored.Damaged.Count}";
            var owned = stored.Sound.Where(known => known.Owner == owner).Select(known => known.Id);
            return owner is null ? [.. owned, Subscription.DefaultId] : [.. owned];
        }

        // The history of one that was deleted lately holds its incidents' last messages.
        var found = active
            ? await call.Subscriptions.FindAsync(id, call.Cancel)
            : await call.Subscriptions.FindEvenIfRemovedAsync(id, call.Cancel);
        var mayRead = found is not null && (found.Owner is null || found.Owner == owner);
        return mayRead ? [id] : throw Problems.NotFound("There is no such subscription, or it needs its owner's key.");
    }

    private static async Task<IResult> CapAsync(string subscription, string file, [AsParameters] Call call)
    {
        var isFeed = file == CapFeed.FeedName;
        var isMessage = file.EndsWith(".xml", StringComparison.Ordinal) && Guid.TryParseExact(file[..^4], "D", out _);
        var known = await call.Subscriptions.FindEvenIfRemovedAsync(subscription, call.Cancel);
        var mayRead = known is not null && (known.Owner is null || known.Owner == call.Keys.OwnerOf(call.Request));
        var blob = mayRead && (isFeed || isMessage) ? await call.Store.ReadAsync(CapFeed.KeyOf(subscription, file), call.Cancel) : null;
        return blob is null
            ? throw Problems.NotFound("There is no such feed or CAP message. A feed begins with its first alert.")
            : Results.Bytes(blob.Content, isFeed ? "application/atom+xml" : "application/cap+xml");
    }

    internal sealed record Call(
        HttpRequest Request,
        ApiKeys Keys,
        SubscriptionStore Subscriptions,
        AlertHistory History,
        AlertStateStore States,
        IStore Store,
        CancellationToken Cancel
    );
}
