using RainCast.Alerting.Delivery;
using RainCast.Alerting.Delivery.Email;
using RainCast.Alerting.Delivery.Webhooks;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Runs;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Warnings.Rules;

namespace RainCast.Alerting.Subscriptions;

/// <param name="NewSecret">The webhook's secret, if it was made up just now.</param>
public sealed record SavedSubscription(Subscription Subscription, string? NewSecret);

/// <summary>A subscription to add or replace, with what is known of the installation.</summary>
/// <param name="Stations">Those that are forecast for, or none if that is not known.</param>
/// <param name="MayReplace">Is given what is stored under the id, if anything.</param>
public sealed record SaveRequest(Subscription Given, IReadOnlyList<Station> Stations, Func<Subscription?, bool> MayReplace)
{
    /// <summary>The length of the next run's windows. Only the worker can be sure of it.</summary>
    public int? WindowHours { get; init; }

    public bool RenewsSecret { get; init; }
}

/// <summary>Adds, changes, deletes and shows subscriptions. Each change is marked for evaluation at once.</summary>
public sealed class SubscriptionDesk(
    SubscriptionStore subscriptions,
    RecentRuns runs,
    DueEvaluations due,
    AlertStateStore states,
    MissedAlerts missed,
    EmailPolicyStore policies,
    AlertOptions options,
    TimeProvider clock
)
{
    /// <returns>Null if the request did not agree to replace what is stored.</returns>
    public async Task<SavedSubscription?> SaveAsync(SaveRequest request, CancellationToken cancel)
    {
        var given = await subscriptions.Areas.LoadGivenAsync(request.Given.Checked() with { Blind = null }, cancel);
        var policy = await PolicyForAsync([given], cancel);
        if (WhyNoEmail(given, policy) is { } cause)
            throw new BadInputException(cause);
        var (coverage, faults) = await CoverageAsync(cancel);
        int[] windowHours =
            coverage.Count == 0 && request.WindowHours is { } hours ? [hours] : [.. coverage.Select(run => run.WindowHours)];
        BlindSpots.Refuse(given, request.Stations, coverage, windowHours);

        await subscriptions.Areas.WriteAsync(given, cancel);
        Subscription? before = null;
        SavedSubscription? saved = null;
        await subscriptions.UpdateAsync(
            given.Id,
            stored =>
            {
                before = stored;
                saved = request.MayReplace(stored) ? WithSecrets(given, stored, request.RenewsSecret) : null;
                return saved?.Subscription;
            },
            cancel
        );
        if (saved is null)
        {
            await subscriptions.Areas.DeleteAsync(given, kept: before, cancel);
            return null;
        }

        await due.AddSubscriptionAsync(given.Id, cancel);
        foreach (var channel in before is null ? [] : NewReceivers(before, saved.Subscription))
            await missed.QueueAsync(new Lane(given.Id, channel), cancel);
        await subscriptions.Areas.DeleteAsync(before, kept: given, cancel);
        return saved with { Subscription = Shown(saved.Subscription, coverage, faults, policy) };
    }

    /// <summary>Each of its open incidents then gets a last message.</summary>
    /// <returns>False if there is no such subscription.</returns>
    public async Task<bool> RemoveAsync(string id, CancellationToken cancel)
    {
        if (!await subscriptions.RemoveAsync(id, cancel))
            return false;
        await due.AddSubscriptionAsync(id, cancel);
        return true;
    }

    /// <summary>Without their secrets, and with what they are blind to under the newest runs.</summary>
    public async Task<List<Subscription>> ShowAsync(IReadOnlyList<Subscription> stored, CancellationToken cancel)
    {
        var policy = await PolicyForAsync(stored, cancel);
        var (coverage, faults) = await CoverageAsync(cancel);
        return [.. stored.Select(subscription => Shown(subscription, coverage, faults, policy))];
    }

    /// <summary>False if this process cannot know whom the worker may send mail to.</summary>
    public async Task<bool> CanCheckEmailAsync(CancellationToken cancel) => await policies.FindAsync(cancel) is not null;

    private static string? WhyNoEmail(Subscription subscription, EmailPolicy? policy) =>
        subscription.Email is { } recipients ? policy?.WhyNot(recipients) : null;

    private async Task<EmailPolicy?> PolicyForAsync(IEnumerable<Subscription> wanted, CancellationToken cancel) =>
        wanted.Any(subscription => subscription.Email is not null) ? await policies.FindAsync(cancel) : null;

    private Subscription Shown(Subscription subscription, List<Coverage> coverage, List<string> faults, EmailPolicy? policy)
    {
        List<string> blind = [.. faults, .. BlindSpots.Of(subscription, coverage)];
        if (WhyNoEmail(subscription, policy) is { } cause)
            blind.Add(cause);
        return subscription.WithoutSecrets(clock.GetUtcNow()) with { Blind = blind };
    }

    /// <summary>The channels on which someone listens who has not heard of the warnings that stand.</summary>
    private static IEnumerable<string> NewReceivers(Subscription before, Subscription after)
    {
        if (after.Webhook is { DisabledAt: null } webhook && (webhook.Url != before.Webhook?.Url || before.Webhook.DisabledAt is not null))
            yield return ChannelNames.Webhook;
        if (after.Email?.To.Except(before.Email?.To ?? [], StringComparer.OrdinalIgnoreCase).Any() == true)
            yield return ChannelNames.Email;
    }

    // What was shown can be sent back as it is: the hidden parts stay. A URL that is given in full is meant to be posted to.
    private SavedSubscription WithSecrets(Subscription given, Subscription? stored, bool renewsSecret)
    {
        if (given.Webhook is not { } asked)
            return new SavedSubscription(given, null);
        var webhook = stored?.Webhook ?? new Webhook(asked.Url);
        if (asked.Url != webhook.ShownUrl())
            webhook = webhook with { Url = asked.Url, DisabledAt = null };
        var newSecret = asked.Secret is null && (renewsSecret || webhook.Secret is null) ? WebhookSignature.NewSecret() : null;
        if ((asked.Secret ?? newSecret) is { } secret)
            webhook = webhook.WithSecret(secret, clock.GetUtcNow(), options.SecretOverlap);
        return new SavedSubscription(given with { Webhook = webhook }, newSecret);
    }

    private async Task<(List<Coverage> Runs, List<string> Faults)> CoverageAsync(CancellationToken cancel)
    {
        List<string> faults = [];
        var now = clock.GetUtcNow().UtcDateTime;
        var coverage = await runs.CoverageAsync(now, faults.Add, cancel);
        if (coverage is not [var newest, ..])
            return (coverage, faults);
        if (RunAges.IsCaseStudy(newest.RunTime, now))
            faults.Add($"The newest run, {newest.RunId}, is too old to raise a warning.");
        else if (now - newest.RunTime > await states.StaleAfterAsync(cancel))
            faults.Add(BlindSpots.RunsStopped(newest.RunTime));
        return (coverage, faults);
    }
}
