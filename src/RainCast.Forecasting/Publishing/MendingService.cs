using Microsoft.Extensions.Logging;
using RainCast.Storage;

namespace RainCast.Forecasting.Publishing;

/// <summary>Not only at the start: a restore, or a replica that is not yet upgraded, can bring a run from the future back.</summary>
internal sealed class MendingService(FutureRunMender mender, TimeProvider clock, ILogger<MendingService> log)
    : RepeatingService(TimeSpan.FromHours(1), "Setting aside runs from the future", clock, log)
{
    protected override Task RunOnceAsync(CancellationToken cancel) => mender.MendAllAsync(cancel);
}
