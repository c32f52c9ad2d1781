using RainCast.Contracts;

namespace RainCast.Storage;

/// <summary>Points to the newest run of a source.</summary>
public sealed record Latest(int FormatVersion, string RunId, DateTimeOffset RunTime, int Revision, string Manifest)
{
    internal string Source => RunId.Split('/')[0];

    internal static Latest Of(RunSummary run) => new(1, run.RunId, run.RunTime, run.Revision, ProductStore.ManifestKey(run));

    internal bool IsNewerThan(Latest other) => RunTime > other.RunTime || (RunTime == other.RunTime && Revision > other.Revision);
}
