using RainCast.Contracts;
using RainCast.Core.Ensembles;

namespace RainCast.Warnings;

/// <summary>Every alert names a run. This stands in where there is none, as for a test or for rain measured before the first run.</summary>
public static class StandInRun
{
    public static RunSummary Of(string source, DateTime time, int windowHours, params IReadOnlyList<string> notes) =>
        new()
        {
            RunId = EnsembleRun.IdOf(source, time),
            Source = source,
            RunTime = time,
            Revision = 0,
            WindowHours = windowHours,
            ModelVersion = null,
            Calibrated = false,
            Members = 0,
            MissingMembers = 0,
            Degraded = false,
            Partial = false,
            Simulated = false,
            Notes = notes,
        };
}
