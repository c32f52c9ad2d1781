using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;
using RainCast.Forecasting.Publishing;
using RainCast.Intake.Downloads;
using RainCast.Intake.OpenData;
using RainCast.Model;
using RainCast.Storage;

namespace RainCast.Forecasting;

public static class ForecastingSetup
{
    /// <summary>The steps of a cycle. They need a store with its registries, a <see cref="StationSource"/> and a bus.</summary>
    public static IServiceCollection AddForecasting(
        this IServiceCollection services,
        ForecastOptions options,
        OpenDataOptions openData,
        DeviceChoice device
    ) =>
        services
            .AddSingleton(options)
            .AddSingleton(_ => new Downloader(options.Downloads(openData)))
            .AddSingleton(openData)
            .AddSingleton<OpenDataClient>()
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<ChampionModel>(provider, device))
            .AddSingleton<FileFetcher>()
            .AddSingleton<FileExtractor>()
            .AddSingleton<JobOpener>()
            .AddSingleton<JobStore>()
            .AddSingleton<RunIntake>()
            .AddSingleton(provider => new FutureRunMender(
                provider.GetRequiredService<IStore>(),
                provider.GetRequiredService<ILogger<FutureRunMender>>()
            ))
            .AddSingleton<RunPublisher>();

    /// <summary>The consumers and background work of the forecast worker.</summary>
    public static void AddForecastWorker(this IBusRegistrationConfigurator bus, bool readsInbox, bool polls)
    {
        bus.AddConsumer<IncomingConsumer>()
            .Endpoint(endpoint => ConfigureForOutsiders<RunAvailable>(endpoint, Queues.Runs, concurrency: 4));
        bus.AddObservationIntake();
        bus.AddConsumer<ExtractFileConsumer>().Endpoint(endpoint => Configure(endpoint, Queues.Extract, concurrency: 2));
        // One at a time: a run's products are the largest thing that a worker holds.
        bus.AddConsumer<FinishRunConsumer>().Endpoint(endpoint => Configure(endpoint, Queues.Finish, concurrency: 1));
        bus.AddHostedService<Sweeper>();
        bus.AddHostedService<MendingService>();
        if (readsInbox)
            bus.AddHostedService<InboxReader>();
        if (polls)
            bus.AddHostedService<OpenDataPoller>();
    }

    /// <summary>Either worker takes observations, since a retrainer that is a CronJob is not there to.</summary>
    public static void AddObservationIntake(this IBusRegistrationConfigurator bus) =>
        bus.AddConsumer<ObservationsConsumer>()
            .Endpoint(endpoint => ConfigureForOutsiders<ObservationsAvailable>(endpoint, Queues.Observations, concurrency: 1));

    private static void ConfigureForOutsiders<T>(IEndpointRegistrationConfigurator endpoint, QueueAddress queue, int concurrency)
        where T : class
    {
        Configure(endpoint, queue, concurrency);
        endpoint.AddConfigureEndpointCallback(receiver =>
        {
            IncomingDeserializer.UseOn(receiver);
            (receiver as IRabbitMqReceiveEndpointConfigurator)?.Bind<T>();
        });
    }

    private static void Configure(IEndpointRegistrationConfigurator endpoint, QueueAddress queue, int concurrency)
    {
        endpoint.Name = queue.Name;
        endpoint.ConfigureConsumeTopology = false;
        // No more than are being worked on, so that an idle replica gets the rest.
        endpoint.PrefetchCount = endpoint.ConcurrentMessageLimit = concurrency;
    }
}
