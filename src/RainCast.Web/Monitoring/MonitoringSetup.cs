using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RainCast.Core;

namespace RainCast.Web.Monitoring;

public static class MonitoringSetup
{
    /// <param name="otlpEndpoint">Where traces are sent. With none they only give the logs their trace id.</param>
    public static IServiceCollection AddMonitoring(
        this IServiceCollection services,
        FailedMessageCount countFailed,
        TimeSpan interval,
        Uri? otlpEndpoint
    )
    {
        // A name of its own, so that two workers in one process each report their own store.
        var gauges = $"{Telemetry.Name}.{Guid.NewGuid():N}";
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<StoreGauges>(provider, countFailed, gauges, interval));
        services.AddHostedService(provider => provider.GetRequiredService<StoreGauges>());
        services.AddHealthChecks().AddCheck<StoreHealth>("store");
        services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("raincast-worker"))
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Telemetry.Name, gauges)
                    .AddPrometheusExporter(prometheus =>
                        (prometheus.ScopeInfoEnabled, prometheus.ScrapeResponseCacheDurationMilliseconds) = (false, 0)
                    )
            )
            .WithTracing(traces =>
            {
                traces.AddSource(Telemetry.Name, "MassTransit");
                if (otlpEndpoint is null)
                    return;
                traces.AddOtlpExporter(otlp => (otlp.Endpoint, otlp.Protocol) = (otlpEndpoint, OtlpExportProtocol.HttpProtobuf));
            });
        return services;
    }

    public static void MapMonitoring(this WebApplication app)
    {
        // Liveness checks nothing outside: a restart cannot mend the broker or the store.
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/health/ready", new HealthCheckOptions { ResultStatusCodes = { [HealthStatus.Degraded] = 503 } });
        app.MapPrometheusScrapingEndpoint("/metrics");
        // A counter that has never counted would be absent, and its first step would not show as an increase.
        app.Lifetime.ApplicationStarted.Register(() => Telemetry.FailedDeliveries.Add(0));
    }

    private sealed class StoreHealth(StoreGauges gauges) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
            Task.FromResult(gauges.StoreIsUp ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy("The store does not answer."));
    }
}
