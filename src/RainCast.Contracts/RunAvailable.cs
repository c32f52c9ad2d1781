namespace RainCast.Contracts;

/// <summary>Tells the worker that these files are one whole ensemble run.</summary>
public sealed record RunAvailable
{
    public int FormatVersion { get; init; } = 1;

    /// <summary>Paths on the worker's machine, <c>store:KEY</c> blobs, or URLs on the worker's allow list.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    /// <summary>Needed only where the files hold several runs, or do not state their run time.</summary>
    public DateTimeOffset? RunTime { get; init; }

    /// <summary>The forecasting system, such as <c>ifs-ens</c>. By default it is read from the files.</summary>
    public string? Source { get; init; }

    /// <summary>Replaces the worker's window length for this run.</summary>
    public int? WindowHours { get; init; }
}
