using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Distributions;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>The run, rule and figures behind a <see cref="Risk"/>.</summary>
public sealed record Evidence
{
    public required string Source { get; init; }

    public required DateTime RunTime { get; init; }

    public required double ThresholdMm { get; init; }

    public required AlertLevel RuleLevel { get; init; }

    public required bool AnyStation { get; init; }

    /// <summary>The hours in which the threshold is most likely to be passed.</summary>
    public required Period Total { get; init; }

    /// <summary>Of that total, at the station.</summary>
    public required double Probability { get; init; }

    /// <summary>The chance that the rule asks for, which may be at any station or over a span.</summary>
    public required double RuleProbability { get; init; }

    public required double MedianMm { get; init; }

    public required double Quantile90Mm { get; init; }

    /// <summary>The same for the wettest total, which need not be the likeliest.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double HighestMm { get; init; }

    public required bool Calibrated { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Beyond Beyond { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FallenRain? Fallen { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SpanChance? Within { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MeasuredRain? Measured { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? GaugeDoubt { get; init; }

    /// <summary>Set if the figures have measured rain in them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ReportedTime? Readings { get; init; }

    internal int WindowHours => Measured?.WindowHours ?? (int)Total.Length.TotalHours;

    internal bool IsOf(AlertRule rule) =>
        rule.ThresholdMm == ThresholdMm
        && rule.Level == RuleLevel
        && rule.AnyStation == AnyStation
        && (rule.WindowHours ?? WindowHours) == WindowHours;
}
