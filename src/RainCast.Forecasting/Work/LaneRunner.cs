using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RainCast.Forecasting.Work;

internal sealed partial class LaneRunner(Lanes lanes, MessageHandler hasty, PatientWork patient, ILogger<LaneRunner> log)
    : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            RunAsync(lanes.Extract, hasty, stoppingToken),
            RunAsync(lanes.Finish, hasty, stoppingToken),
            RunAsync(lanes.Retry, patient.Handler, stoppingToken),
            RunAsync(lanes.Retry, patient.Handler, stoppingToken)
        );

    private async Task RunAsync(Lane lane, MessageHandler handler, CancellationToken cancel)
    {
        while (true)
        {
            var errand = await lane.TakeAsync(cancel);
            // A run that is being finished may have got another file since, and must then be looked at again.
            var mayRepeat = lane == lanes.Finish;
            if (mayRepeat)
                lane.Release(errand);
            try
            {
                await errand.RunAsync(handler, cancel);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                LogFailed(Backoff.CauseOf(error));
            }

            if (!mayRepeat)
                lane.Release(errand);
        }
    }

    [LoggerMessage(LogLevel.Error, "Waiting work failed, and will be tried again: {Cause}")]
    private partial void LogFailed(string cause);
}
