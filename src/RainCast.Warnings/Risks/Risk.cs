using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;

namespace RainCast.Warnings.Risks;

/// <summary>A station is at a level for a time, by one source or by its gauge.</summary>
public sealed record Risk(Station Station, AlertLevel Level, Period Period, Evidence Evidence)
{
    /// <summary>The gauge has measured its rain, so it stands for a day after its end.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsGauged { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Period? Heaviest { get; init; }

    /// <summary>The hours that the model calibrated, if the evidence's own mark does not hold for all of the period.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Period? CalibratedPart { get; init; }

    /// <summary>Set if no single total holds it, but the chance over this span does.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Period? HeldOver { get; init; }

    /// <summary>One of <see cref="KeptReasons"/>, if it stands only because it could not be denied.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? KeptBecause { get; init; }

    /// <summary>The part of its period that the model calibrated. Null if none is.</summary>
    internal Period? CalibratedTime =>
        CalibratedPart is not { } part ? (Evidence.Calibrated ? Period : null)
        : part.Overlaps(Period) ? part.SharedWith(Period)
        : null;

    internal DateTime Expires => Period.End + (IsGauged ? StormTimes.Runoff : StormTimes.Slack);

    /// <summary>False once its time has passed, and for one from a run that was dated in the future.</summary>
    internal bool MayStand(DateTime now) => Expires > now && !FutureRun.Is(Evidence.RunTime, now);

    /// <summary>Whether it is a reason to warn, and not only what is left of a warning.</summary>
    internal bool IsActive(DateTime now) => IsGauged || !Period.IsOver(now);
}
