using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RainCast.Forecasting;
using RainCast.Storage;

namespace RainCast.Cli.Hosting;

/// <summary>Wires the parts into a process.</summary>
internal static class Hosts
{
    /// <summary>Can run a cycle and publish its messages, and consumes none.</summary>
    public static IHost Publisher(Invocation call) => Build(call, LogLevel.Error, null);

    public static IHost Worker(Invocation call, LogLevel? level = null) =>
        Build(call, level ?? call.Settings.General.LogLevel, bus => bus.AddForecastWorker(readsInbox: call.Settings.General.Broker is null, polls: call.Settings.OpenData.Poll));

    private static IHost Build(Invocation call, LogLevel level, Action<IBusRegistrationConfigurator>? addConsumers)
    {
        var settings = call.Settings;
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.SetMinimumLevel(level).AddFilter("Microsoft", level > LogLevel.Warning ? level : LogLevel.Warning).AddProvider(new LineLogger(call.Errors));
        builder.Services
            .AddSingleton<IHostLifetime, CommandLifetime>()
            .AddSingleton(TimeProvider.System)
            .AddSingleton(settings.Store)
            .AddSingleton(call.Store)
            .AddSingleton<ModelRegistry>()
            .AddSingleton<RunArchive>()
            .AddSingleton<ProductStore>()
            .AddSingleton(new StationSource(settings.General.Stations, call.Tables, call.Store))
            .AddForecasting(settings.Forecast, settings.OpenData, settings.General.Device)
            .Configure<MassTransitHostOptions>(options =>
            {
                options.WaitUntilStarted = settings.General.Broker is null || addConsumers is null;
                options.ConsumerStopTimeout = TimeSpan.FromSeconds(10);
                options.StopTimeout = TimeSpan.FromSeconds(20);
            })
            .AddBus(settings.General.Broker, addConsumers);
        return builder.Build();
    }

    /// <summary>Leaves signals to the command line, which cancels the command.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
