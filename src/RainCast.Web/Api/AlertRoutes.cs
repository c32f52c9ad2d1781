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
    public static void Map(RouteGroupBuilder v1)
    {
        v1.MapGet("/alerts", AlertsAsync)
            .WithSummary(
                "Alerts, newest first, or with active=true those that stand. With a key they are the caller's own, and without one the operator's."
            );

        v1.MapGet("/cap/{subscription}/{file}", CapAsync)
            .WithSummary($"A subscription's {CapFeed.FeedName}, and the CAP messages that it links to.");
    }

    private static async Task<List<ExtremeRainAlert>> AlertsAsync(
        [AsParameters] Call call,
        string? subscription,
        bool active = false,
        int limit = 100
    )
    {
        SettingText.CheckRange("limit", limit, 1, 1000);
        var visible = await VisibleAsync(call, subscription, active);
        if (!active)
            return await call.History.RecentAsync(visible.Contains, limit, call.Cancel);
        var open = await call.States.OpenAsync(call.Cancel);
        return [.. open.Where(alert => visible.Contains(alert.SubscriptionId)).OrderBy(alert => alert.Start).Take(limit)];
    }

    /// <summary>The ids of the subscriptions that the caller asks for and may see.</summary>
    private static async Task<HashSet<string>> VisibleAsync(Call call, string? id, bool active)
    {
        var owner = call.Keys.OwnerOf(call.Request);
        if (id is null)
        {
            var owned = (await call.Subscriptions.ListAsync(call.Cancel)).Sound.Where(known => known.Owner == owner).Select(known => known.Id);
            return owner is null ? [.. owned, Subscription.DefaultId] : [.. owned];
        }

        // The history of one that was deleted lately holds its incidents' last messages.
        var found = active
            ? await call.Subscriptions.FindAsync(id, call.Cancel)
            : await call.Subscriptions.FindEvenIfRemovedAsync(id, call.Cancel);
        return found is not null && found.Owner == owner ? [id] : [];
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
