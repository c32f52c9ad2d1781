using RainCast.Contracts;

namespace RainCast.Warnings.Wording;

/// <summary>A service notice in words.</summary>
public static class NoticeText
{
    /// <param name="local">Writes a time with its zone. Without it, times are UTC.</param>
    public static ServiceNotice Worded(ServiceNotice notice, Func<DateTimeOffset, string>? local = null)
    {
        var runTime = new TimeText(local, showsYear: false).At(notice.RunTime);
        if (notice.Kind == ServiceNotice.Recovered)
        {
            return notice with
            {
                Headline = "Rain warnings are working again: a new forecast run has arrived.",
                Description = $"The newest run is of {runTime}. Any warning that it raises or ends comes as an alert of its own.",
            };
        }

        return notice with
        {
            Headline = "Rain warnings are blind: forecast runs have stopped. Silence is no all-clear.",
            Description = $"The newest run is of {runTime}, and a newer one is overdue. Warnings that stand are from old runs, and new "
                + "rain may go unforecast. Rain that the gauges measure is still told. Another notice follows when runs arrive again.",
        };
    }
}
