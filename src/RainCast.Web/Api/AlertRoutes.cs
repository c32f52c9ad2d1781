using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Web.Api;

internal static class AlertRoutes
{
    public static void Map(RouteGroupBuilder v1)
    {
        v1.MapGet(
                "/alerts",
                async (
                    HttpRequest request,
                    ApiKeys keys,
                    SubscriptionStore subscriptions,
                    AlertHistory history,
                    CancellationToken cancel,
                    string? subscription,
                    bool active = false,
                    int limit = 100
                ) =>
                {
                    SettingText.CheckRange("limit", limit, 1, 1000);
                    var owner = keys.OwnerOf(request);
                    var open = active ? await history.OpenAsync(cancel) : null;
                    var candidates = subscription is not null
                        ? [subscription]
                        : open?.Select(alert => alert.SubscriptionId).Distinct() ?? await history.SubscriptionIdsAsync(cancel);
                    var visible = (await Task.WhenAll(candidates.Select(id => subscriptions.FindAsync(id, cancel))))
                        .OfType<Subscription>()
                        .Where(known => known.Owner == owner)
                        .Select(known => known.Id)
                        .ToHashSet();
                    return open is null
                        ? await history.RecentAsync(visible.Contains, limit, cancel)
                        : [.. open.Where(alert => visible.Contains(alert.SubscriptionId)).OrderBy(alert => alert.Start).Take(limit)];
                }
            )
            .WithSummary(
                "Alerts, newest first, or with active=true those that stand. With a key they are the caller's own, and without one the operator's."
            );

        v1.MapGet(
                "/cap/{subscription}/{file}",
                async (
                    string subscription,
                    string file,
                    HttpRequest request,
                    ApiKeys keys,
                    SubscriptionStore subscriptions,
                    IStore store,
                    CancellationToken cancel
                ) =>
                {
                    var isFeed = file == CapFeed.FeedName;
                    var mayRead =
                        await subscriptions.FindAsync(subscription, cancel) is { } known
                        && (known.Owner is null || known.Owner == keys.OwnerOf(request))
                        && (isFeed || (file.EndsWith(".xml", StringComparison.Ordinal) && Guid.TryParseExact(file[..^4], "D", out _)));
                    return mayRead && await store.ReadAsync(CapFeed.KeyOf(subscription, file), cancel) is { } blob
                        ? Results.Bytes(blob.Content, isFeed ? "application/atom+xml" : "application/cap+xml")
                        : throw Problems.NotFound("There is no such feed or CAP message. A feed begins with its first alert.");
                }
            )
            .WithSummary($"A subscription's {CapFeed.FeedName}, and the CAP messages that it links to.");
    }
}
