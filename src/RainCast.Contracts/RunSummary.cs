namespace RainCast.Contracts;

/// <summary>Which forecast a product or message comes from, and how far it can be trusted.</summary>
public sealed record RunSummary
{
    /// <summary>The source and run time, as in <c>ifs-ens/20260716T1200Z</c>.</summary>
    public required string RunId { get; init; }

    public required string Source { get; init; }

    public required DateTimeOffset RunTime { get; init; }

    /// <summary>Counts from 1. A higher revision of the same run supersedes a lower one.</summary>
    public required int Revision { get; init; }

    public required int WindowHours { get; init; }

    /// <summary>The model that was applied, or null where every value is the raw ensemble's.</summary>
    public required string? ModelVersion { get; init; }

    /// <summary>True only if the model was applied to every station and window that has data.</summary>
    public required bool Calibrated { get; init; }

    /// <summary>The number of members in the window that has the fewest.</summary>
    public required int Members { get; init; }

    public required int MissingMembers { get; init; }

    /// <summary>A window has fewer members than the configured minimum.</summary>
    public required bool Degraded { get; init; }

    /// <summary>Files or windows are missing, so the absence of an alert is no all-clear.</summary>
    public required bool Partial { get; init; }

    /// <summary>
    /// If the run is partial or degraded only at some stations, their ids: elsewhere it is whole. Otherwise null.
    /// </summary>
    public IReadOnlyList<string>? WeakStations { get; init; }

    /// <summary>How many faulty values were left out. A value is of one station, member, step and variable.</summary>
    public int DroppedValues { get; init; }

    /// <summary>How many totals were slightly negative or fell slightly, and were taken as no new rain.</summary>
    public int MendedValues { get; init; }

    /// <summary>The weather is made up.</summary>
    public required bool Simulated { get; init; }

    /// <summary>The reasons for the flags, and other cautions, for people to read.</summary>
    public required IReadOnlyList<string> Notes { get; init; }
}
