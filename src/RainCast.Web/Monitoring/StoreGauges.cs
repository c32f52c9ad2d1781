using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using RainCast.Alerting.Delivery;
using RainCast.Alerting.Incidents;
using RainCast.Core;
using RainCast.Core.Scores;
using RainCast.Storage;

namespace RainCast.Web.Monitoring;

/// <summary>The number of messages in the error queue.</summary>
public delegate Task<long> FailedMessageCount(CancellationToken cancel);

/// <summary>
/// Metrics that are read from the store, so that they survive a restart and all replicas agree. Ages go on growing while
/// the store is out of reach. A figure that does not exist yet is NaN.
/// </summary>
internal sealed class StoreGauges : RepeatingService
{
    private readonly IStore store;
    private readonly AlertStateStore states;
    private readonly FailedMessageCount countFailed;
    private readonly Meter meter;
    private volatile Reading? reading;
    private double failedMessages = double.NaN;

    public StoreGauges(
        IStore store,
        AlertStateStore states,
        FailedMessageCount countFailed,
        string meterName,
        TimeSpan interval,
        TimeProvider clock,
        ILogger<StoreGauges> log
    )
        : base(interval, "Reading the metrics", clock, log)
    {
        this.store = store;
        this.states = states;
        this.countFailed = countFailed;
        meter = new Meter(meterName);
        OfRuns("raincast_last_run_age_seconds", "Time since the run time of the newest published run", run => Age(run.Run.RunTime));
        OfRuns("raincast_missing_members", "Members that the newest run lacks", run => run.Run.MissingMembers);
        OfRuns("raincast_run_partial", "1 if the newest run lacks windows or files", run => run.Run.Partial ? 1 : 0);
        OfRuns("raincast_run_degraded", "1 if the newest run has too few members", run => run.Run.Degraded ? 1 : 0);
        OfRuns("raincast_run_uncalibrated", "1 if no model was applied to the newest run", run => run.Run.ModelVersion is null ? 1 : 0);
        OfRuns("raincast_champion_failed", "1 if the champion was passed over for the newest run", run => run.ChampionFailed ? 1 : 0);
        One("raincast_model_age_seconds", "Time since the end of the champion's training data", now =>
            now.TrainedTo is { } time ? Age(time) : null
        );
        One("raincast_promotion_held", "1 during a hold", now => now.Held ? 1 : 0);
        One("raincast_open_incidents", "Incidents that stand", now => now.OpenIncidents);
        One("raincast_blind_subscriptions", "Subscriptions that ask for something that they cannot be warned of", now => now.Blind);
        One("raincast_pending_webhooks", "Webhook deliveries that wait for an attempt", now => now.PendingWebhooks);
        One("raincast_live_crps_skill", "1 - CRPS / raw CRPS, of the last 30 days' published forecasts", now =>
            now.Live is { RawCrpsMm: > 0 } live ? 1 - live.CrpsMm / live.RawCrpsMm : null
        );
        One("raincast_live_age_seconds", "Time since the newest window that was verified", now =>
            now.Live?.LastEnd is { } time ? Age(time) : null
        );
        One("raincast_input_drift", "Statistics of the input that are outside the champion's training", now => now.Live?.Drift.Count ?? 0);
        OfEvents("raincast_live_expected_events", "Events that the last 30 days' forecasts expected", count => count.Expected);
        OfEvents("raincast_live_observed_events", "Events that were observed in the same cases", count => count.Observed);
        meter.CreateObservableGauge("raincast_error_queue_messages", () => failedMessages, description: "Messages in the error queue");
        meter.CreateObservableGauge("raincast_store_up", () => StoreIsUp ? 1 : 0, description: "1 if the store answered the last reading");
        meter.CreateObservableGauge(
            "raincast_broker_up",
            () => double.IsNaN(failedMessages) ? 0 : 1,
            description: "1 if the broker answered the last reading, or none is set"
        );
    }

    public bool StoreIsUp { get; private set; }

    public override void Dispose()
    {
        meter.Dispose();
        base.Dispose();
    }

    protected override Task RunOnceAsync(CancellationToken cancel) =>
        Task.WhenAll(
            GuardedAsync(
                async () =>
                {
                    var count = double.NaN;
                    try
                    {
                        count = await countFailed(cancel);
                    }
                    finally
                    {
                        failedMessages = count;
                    }
                },
                cancel
            ),
            GuardedAsync(
                async () =>
                {
                    var isUp = false;
                    try
                    {
                        (reading, isUp) = (await ReadAsync(cancel), true);
                    }
                    finally
                    {
                        StoreIsUp = isUp;
                    }
                },
                cancel
            )
        );

    private async Task<Reading> ReadAsync(CancellationToken cancel)
    {
        var (products, registry) = (new ProductStore(store), new ModelRegistry(store, Clock));
        var runs = await store.ReadAllAsync<Manifest>((await products.AllLatestAsync(cancel)).Select(latest => latest.Manifest), cancel);
        var (held, trainedTo) = (false, (DateTime?)null);
        try
        {
            var state = await registry.StateAsync(cancel);
            (held, trainedTo) = (
                state.Held,
                state.Version is { } version ? (await registry.ReadCardAsync(version, cancel)).TrainedTo : null
            );
        }
        catch (Exception error) when (error is InvalidDataException or BadInputException)
        {
            // A broken champion has its own metric, and must not hide the others.
        }

        return new Reading(
            runs,
            trainedTo,
            held,
            (await states.OpenAsync(cancel)).Count(alert => !alert.CaseStudy),
            (await states.BlindAsync(cancel)).Count,
            (await new DeliveryLog(store, Clock).PendingAsync(null, cancel)).Count(id => id.Lane.Channel == ChannelNames.Webhook),
            await store.ReadAsync<LiveScores>(LiveScores.Key, cancel)
        );
    }

    private double Age(DateTimeOffset time) => (Clock.GetUtcNow() - time).TotalSeconds;

    private void One(string name, string description, Func<Reading, double?> value) =>
        meter.CreateObservableGauge(name, () => (reading is { } now ? value(now) : null) ?? double.NaN, description: description);

    private void OfRuns(string name, string description, Func<Manifest, double> value) =>
        Labelled(name, description, () =>
            reading?.Runs.Select(run => new Measurement<double>(value(run), new KeyValuePair<string, object?>("source", run.Run.Source)))
        );

    private void OfEvents(string name, string description, Func<EventCount, double> value) =>
        Labelled(name, description, () =>
            reading?.Live?.Events.Select(count => new Measurement<double>(
                value(count),
                new KeyValuePair<string, object?>("threshold_mm", count.ThresholdMm)
            ))
        );

    private void Labelled(string name, string description, Func<IEnumerable<Measurement<double>>?> values) =>
        meter.CreateObservableGauge(
            name,
            () => (values() ?? []).DefaultIfEmpty(new Measurement<double>(double.NaN)),
            description: description
        );

    private sealed record Reading(
        List<Manifest> Runs,
        DateTime? TrainedTo,
        bool Held,
        int OpenIncidents,
        int Blind,
        int PendingWebhooks,
        LiveScores? Live
    );
}
