using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Warnings;
using RainCast.Warnings.Wording;

namespace RainCast.Alerting.Incidents;

/// <summary>Tells each subscription once that runs have stopped, and once that they have come again.</summary>
internal sealed class BlindnessNotices(SubscriptionStore subscriptions, TimeProvider clock)
{
    /// <summary>The state with the notices that are due in its outbox. It is the same object if none is.</summary>
    public async Task<AlertState> WithDueAsync(AlertState state, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var haveStopped = state.HaveRunsStopped(now);
        if ((!haveStopped && state.ToldBlind is null) || state.NewestRunTime() is not { } runTime)
            return state;

        var stored = await subscriptions.ListAsync(cancel);
        List<string> ids = [.. state.WithDefault(stored.Sound).Select(subscription => subscription.Id), .. stored.Damaged.Keys];
        AlertState Telling(IEnumerable<string> told, string kind) =>
            state with { Notices = [.. state.Notices, .. told.Select(id => Notice(id, kind, runTime, now))] };
        if (!haveStopped)
            return Telling(ids.Intersect(state.ToldBlind ?? []), ServiceNotice.Recovered) with { ToldBlind = null };
        if (state.ToldBlind?.ToHashSet().SetEquals(ids) == true)
            return state;

        var blind = Telling(ids.Except(state.ToldBlind ?? []), ServiceNotice.Blind) with { ToldBlind = ids };
        return blind.WithLive(new LedgerStep(state.Live.Aged(now, state.Installation.StaleAfter), []));
    }

    private static ServiceNotice Notice(string subscriptionId, string kind, DateTime runTime, DateTimeOffset now) =>
        NoticeText.Worded(
            new ServiceNotice
            {
                Id = ContentHash.Id($"notice/{subscriptionId}/{kind}/{now.UtcTicks}"),
                SubscriptionId = subscriptionId,
                Kind = kind,
                IssuedAt = now,
                RunTime = runTime,
                Headline = "",
                Description = "",
            }
        );
}
