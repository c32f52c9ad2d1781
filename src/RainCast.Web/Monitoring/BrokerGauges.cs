using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using RainCast.Storage;

namespace RainCast.Web.Monitoring;

/// <summary>Throws unless the broker confirms a message in time.</summary>
/// <returns>The number of messages in the error queue.</returns>
public delegate Task<long> BrokerCheck(CancellationToken cancel);

/// <summary>The broker's metrics. They have a round of their own, so that a store that hangs does not hold them up.</summary>
internal sealed class BrokerGauges : RepeatingService
{
    private readonly BrokerCheck check;
    private double failedMessages = double.NaN;

    public BrokerGauges(
        BrokerCheck check,
        StoreGauges store,
        Meter meter,
        TimeSpan interval,
        TimeProvider clock,
        ILogger<BrokerGauges> log
    )
        : base(interval, "Probing the broker", clock, log)
    {
        this.check = check;
        meter.CreateObservableGauge(
            "raincast_error_queue_messages",
            () => failedMessages + store.RefusedMessages,
            description: "Failed messages, in the error queue or in the store"
        );
        meter.CreateObservableGauge(
            "raincast_broker_up",
            () => IsUp == true ? 1 : 0,
            description: "1 if the broker confirmed the last probe, or none is set"
        );
    }

    /// <summary>Null until the first probe has ended.</summary>
    public bool? IsUp { get; private set; }

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        try
        {
            failedMessages = await check(cancel);
            IsUp = true;
        }
        catch
        {
            failedMessages = double.NaN;
            IsUp = false;
            throw;
        }
    }
}
