using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Something that happens to the service. Hours count from the first run.</summary>
internal abstract record Step
{
    public double Hour { get; init; }
}

internal sealed record Publish(MadeRun Run) : Step;

/// <summary>Gauges' readings of the first hours of the 6 h window that ends at an hour.</summary>
internal sealed record Report(string Stations, int EndHour, int Hours, float Mm) : Step;

/// <param name="Stations">Their ids, a letter each.</param>
/// <param name="RuleTexts">With semicolons between.</param>
internal sealed record Subscribe(string Stations, string RuleTexts) : Step
{
    public List<AlertRule> Rules() => [.. RuleTexts.Split(';').Select(AlertRule.Parse)];
}

internal sealed record Unsubscribe : Step;

internal sealed record Evaluate : Step;

internal sealed record Sweep : Step;

internal sealed record BackUp : Step;

internal sealed record Restore(bool Restates) : Step;
