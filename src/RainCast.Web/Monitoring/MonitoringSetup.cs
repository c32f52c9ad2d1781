using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Web.Monitoring;

public static class MonitoringSetup
{
    /// <param name="otlpEndpoint">Where traces are sent. With none they only give the logs their trace id.</param>
    public static IServiceCollection AddMonitoring(
        this IServiceCollection services,
        Func<IServiceProvider, BrokerCheck> brokerCheck,
        TimeSpan interval,
        Uri? otlpEndpoint
    )
    {
        // A name of its own, so that two workers in one process each report their own store.
        var gauges = $"{Telemetry.Name}.{Guid.NewGuid():N}";
        services.AddSingleton(_ => new Meter(gauges)).AddSingleton(brokerCheck).AddSingleton<Readiness>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<StoreGauges>(provider, interval));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<BrokerGauges>(provider, interval));
        services.AddHostedService(provider => provider.GetRequiredService<StoreGauges>());
        services.AddHostedService(provider => provider.GetRequiredService<BrokerGauges>());
        services.AddHealthChecks();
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
        app.Map("/health/ready", (Readiness readiness, CancellationToken cancel) => readiness.AnswerAsync(cancel)).ExcludeFromDescription();
        app.MapPrometheusScrapingEndpoint("/metrics");
        // A counter that has never counted would be absent, and its first step would not show as an increase.
        app.Lifetime.ApplicationStarted.Register(() => Telemetry.FailedDeliveries.Add(0));
        app.Lifetime.ApplicationStarted.Register(StoreFaults.StartCounting);
    }
}
