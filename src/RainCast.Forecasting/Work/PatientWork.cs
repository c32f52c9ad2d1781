using Microsoft.Extensions.DependencyInjection;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;
using RainCast.Intake.Downloads;
using RainCast.Intake.OpenData;

namespace RainCast.Forecasting.Work;

/// <summary>The consumers' steps once more, on a downloader that gives a slow server its time.</summary>
internal sealed class PatientWork : IDisposable
{
    private readonly Downloader downloader;

    public PatientWork(IServiceProvider services, ForecastOptions options, OpenDataOptions openData, MirrorHealth health)
    {
        T Create<T>(params object[] parts) => ActivatorUtilities.CreateInstance<T>(services, parts);
        downloader = new Downloader(options.Downloads(openData).InBackground(), health);
        OpenData = Create<OpenDataClient>(downloader);
        var fetcher = Create<FileFetcher>(downloader, OpenData);
        var extractor = Create<FileExtractor>(fetcher);
        Handler = Create<MessageHandler>(Create<RunIntake>(extractor), Create<ObservationIntake>(fetcher), Create<FileStep>(extractor));
    }

    public OpenDataClient OpenData { get; }

    public MessageHandler Handler { get; }

    public void Dispose() => downloader.Dispose();
}
