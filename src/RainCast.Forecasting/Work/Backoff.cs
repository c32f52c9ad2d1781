using RainCast.Intake.Downloads;

namespace RainCast.Forecasting.Work;

/// <summary>When work that has failed is tried again.</summary>
internal static class Backoff
{
    /// <summary>ECMWF keeps a run for two to three days.</summary>
    public static readonly TimeSpan GivenUpAfter = TimeSpan.FromDays(2);

    /// <summary>Five minutes by default.</summary>
    private const int MostSweeps = 20;

    /// <summary>At the next sweep at first, and then after twice as many each time.</summary>
    public static TimeSpan After(int failures, Exception error, ForecastOptions options)
    {
        var wait = options.SweepEvery * Math.Min(Math.Pow(2, failures - 1) - 1, MostSweeps);
        return error is DownloadException { RetryAfter: { } asked } && asked > wait ? asked : wait;
    }

    public static string CauseOf(Exception error) =>
        error is OperationCanceledException ? "It took too long." : error.Message.Split('\n')[0];
}
