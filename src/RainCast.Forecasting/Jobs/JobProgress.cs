namespace RainCast.Forecasting.Jobs;

/// <summary>A file that has failed so many times, and is asked for again when it is due.</summary>
internal sealed record FileWait(int Failures, DateTime Due);

/// <summary>Which of a job's files are done, by file id.</summary>
/// <param name="Extracted">With the number of fields in each.</param>
/// <param name="SettledFields">How many fields there were when it was last published or refused.</param>
internal sealed record JobProgress(
    IReadOnlyDictionary<string, int> Extracted,
    IReadOnlySet<string> Refused,
    IReadOnlyDictionary<string, FileWait> Waiting,
    int? SettledFields
)
{
    public int Fields => Extracted.Values.Sum();

    public bool IsSettled => SettledFields >= Fields;

    /// <summary>Whether to publish what is there. Once that has been done, what comes late does not wait for another deadline.</summary>
    public bool IsDue(RunJob job, DateTime now) => SettledFields is not null || now >= job.Deadline;

    /// <summary>The files that are still to be read, for the first time or for the members that they lacked.</summary>
    public List<string> Pending(RunJob job) =>
        [.. job.Files.Select(RunJob.IdOfFile).Except(Refused).Where(id => !Extracted.ContainsKey(id) || Waiting.ContainsKey(id))];

    /// <summary>Whether nothing more will come of it, unless a file is added or replayed.</summary>
    public bool IsOver(RunJob job) => Pending(job).Count == 0 && (IsSettled || Extracted.Count == 0);
}
