using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RainCast.Web.Api;

namespace RainCast.Web.Monitoring;

/// <summary>Whether requests should come to this worker. The map and the API need only to read the store.</summary>
internal sealed class Readiness(StoreGauges store, BrokerGauges broker, CacheWarmer cache, HealthCheckService bus)
{
    private volatile bool hasStarted;

    public async Task<IResult> AnswerAsync(CancellationToken cancel)
    {
        var isConsuming = (await bus.CheckHealthAsync(cancel)).Status == HealthStatus.Healthy;
        // Whoever waits for a new worker may publish next, and needs its queues. A broker that is down is not waited for.
        if (isConsuming || broker.IsUp == false)
            hasStarted = true;
        if (!hasStarted || !cache.IsWarm || !store.CanRead)
            return Results.Text(nameof(HealthStatus.Unhealthy), statusCode: StatusCodes.Status503ServiceUnavailable);
        var isWell = isConsuming && broker.IsUp != false && store.IsUp;
        return Results.Text(isWell ? nameof(HealthStatus.Healthy) : nameof(HealthStatus.Degraded));
    }
}
