using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using RainCast.Core;
using RainCast.Forecasting;

namespace RainCast.Cli.Hosting;

/// <summary>The metrics of runs on their way in.</summary>
internal sealed class RunGauges(string meterName, UnfinishedRuns unfinished) : IHostedService, IDisposable
{
    private readonly Meter meter = new(meterName);

    public static void AddTo(IServiceCollection services)
    {
        // A name of its own, so that two workers in one process each report their own runs.
        var name = $"{Telemetry.Name}.{Guid.NewGuid():N}";
        services.AddHostedService(provider => new RunGauges(name, provider.GetRequiredService<UnfinishedRuns>()));
        services.ConfigureOpenTelemetryMeterProvider(metrics => metrics.AddMeter(name));
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        meter.CreateObservableGauge(
            "raincast_oldest_unfinished_run_age_seconds",
            () => unfinished.OldestAge.TotalSeconds,
            description: "Age of the oldest run, or message, that still waits in the store"
        );
        meter.CreateObservableGauge("raincast_mirror_failing_seconds", Mirrors, description: "How long a mirror has been failing");
        // A counter that has never counted would be absent, and its first step would not show as an increase.
        Telemetry.RefusedEvents.Add(0);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => meter.Dispose();

    private IEnumerable<Measurement<double>> Mirrors() =>
        unfinished
            .Mirrors()
            .Select(one => new Measurement<double>(one.FailingFor.TotalSeconds, new KeyValuePair<string, object?>("mirror", one.Mirror)));
}
