using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;

namespace RainCast.Alerting.Delivery;

/// <summary>One way for alerts to reach subscribers.</summary>
internal interface IAlertChannel
{
    /// <summary>One of <see cref="ChannelNames"/>.</summary>
    string Name { get; }

    /// <summary>The longest that one attempt may take.</summary>
    TimeSpan Deadline { get; }

    /// <param name="subscription">Null if it cannot be read.</param>
    bool Carries(ExtremeRainAlert alert, Subscription? subscription, Installation installation);

    bool CarriesNotices(Subscription? subscription, Installation installation) => false;

    /// <summary>False while this process cannot send on it at all. Its deliveries then wait, in order.</summary>
    Task<bool> IsReadyAsync(CancellationToken cancel) => Task.FromResult(true);

    /// <param name="cancel">Also ends at the deadline.</param>
    Task<Attempt> SendAsync(ExtremeRainAlert alert, CancellationToken cancel);

    Task<Attempt> SendAsync(ServiceNotice notice, CancellationToken cancel) => Task.FromResult(Attempt.Dropped("it carries no notices"));

    /// <summary>What an attempt comes to that passes its deadline.</summary>
    Attempt TimedOut() => Attempt.Failed("no answer in time");
}

internal enum AttemptResult
{
    Delivered,

    /// <summary>The receiver did not take this alert. It is tried again, unless a later one overtakes it.</summary>
    Failed,

    /// <summary>Our side of the channel is down. The alert and all after it wait, and none is given up.</summary>
    Unreachable,

    /// <summary>No later attempt can do better.</summary>
    Refused,

    /// <summary>It is no longer wanted.</summary>
    Dropped,
}

/// <param name="Outcome">For the log. It holds no secret.</param>
/// <param name="Pause">The least time until this receiver is tried again, with any alert.</param>
internal sealed record Attempt(AttemptResult Result, string Outcome, TimeSpan? Pause = null)
{
    public static Attempt Delivered(string outcome) => new(AttemptResult.Delivered, outcome);

    public static Attempt Failed(string outcome, TimeSpan? pause = null) => new(AttemptResult.Failed, outcome, pause);

    public static Attempt Unreachable(string outcome) => new(AttemptResult.Unreachable, outcome);

    public static Attempt Refused(string outcome) => new(AttemptResult.Refused, outcome);

    public static Attempt Dropped(string outcome) => new(AttemptResult.Dropped, outcome);
}
