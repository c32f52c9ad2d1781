using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Scores;

namespace RainCast.Retraining.Gate;

/// <summary>
/// How tonight's data are divided: the challenger trains on windows that end before one time, and both are judged from a later one.
/// </summary>
/// <param name="DataFingerprint">Changes when an observation since the champion's training is added or corrected.</param>
internal sealed record GatePlan(DateTime TrainUntil, DateTime JudgeFrom, DateTime LastEnd, string DataFingerprint)
{
    /// <param name="unseen">The runs' windows that end after the champion's training.</param>
    /// <returns>The plan, or why there is none.</returns>
    public static async Task<(GatePlan? Plan, string Reason)> MakeAsync(
        IAsyncEnumerable<EnsembleRun> unseen,
        int windowHours,
        RetrainingOptions options
    )
    {
        SortedDictionary<DateTime, long> casesByEnd = [];
        var totalMm = 0.0;
        await foreach (var run in unseen)
        {
            foreach (var window in run.Windows.Where(window => window.IsObserved))
            {
                var observed = Array.FindAll(window.ObservedMm, mm => !float.IsNaN(mm));
                casesByEnd[run.EndOf(window)] = casesByEnd.GetValueOrDefault(run.EndOf(window)) + observed.Length;
                totalMm += observed.Sum(mm => (double)mm);
            }
        }

        if (casesByEnd.Count == 0)
            return (null, "there is no new data: no observed case is newer than the champion's training");
        var (first, last) = (casesByEnd.Keys.First(), casesByEnd.Keys.Last());
        // Few stations need longer to tell two models apart. At most half of the new time is spent on that, and the rest is learnt from.
        long cases = 0;
        var enough = casesByEnd.Reverse().FirstOrDefault(end => (cases += end.Value) >= options.GateCases).Key;
        var judged = TimeSpan.FromDays(Math.Min((last - first).TotalDays / 2, Math.Max(options.GateDays, (last - enough).TotalDays)));
        var blockDays = BlockSeries.DaysFor(windowHours);
        return judged.TotalDays < blockDays * DieboldMariano.FewestBlocks
            ? (
                null,
                $"there is too little new data: observed cases span {(last - first).TotalDays:F0} days, and training and judging need {2 * blockDays * DieboldMariano.FewestBlocks}"
            )
            : (
                new GatePlan(
                    last - judged - TimeSpan.FromDays(blockDays),
                    last - judged,
                    last,
                    ContentHash.Brief($"{last.ToKey()}/{casesByEnd.Values.Sum()}/{totalMm:R}")
                ),
                ""
            );
    }
}
