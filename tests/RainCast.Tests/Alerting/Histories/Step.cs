using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Something that happens to the service. Hours count from the first run.</summary>
internal abstract record Step
{
    public double Hour { get; init; }
}

internal sealed record Publish(MadeRun Run) : Step;

/// <summary>Gauges' readings of some hours. All the rain is in the last hour, or in the last reading if that is longer.</summary>
/// <param name="Minutes">The length of each reading.</param>
internal sealed record Report(string Stations, int EndHour, int Hours, int Minutes, float Mm) : Step
{
    /// <summary>The minute at which each ends, and its rain.</summary>
    public IEnumerable<(int EndMinute, float Mm)> Readings()
    {
        var wetReadings = Math.Max(1, 60 / Minutes);
        for (var before = 60 * Hours / Minutes - 1; before >= 0; before--)
            yield return (60 * EndHour - before * Minutes, before < wetReadings ? Mm / wetReadings : 0);
    }
}

/// <summary>The blob with one day's readings becomes unreadable, or with null, readable again.</summary>
internal sealed record DamageDay(int? Day) : Step;

/// <param name="Stations">Their ids, a letter each.</param>
/// <param name="RuleTexts">With semicolons between.</param>
internal sealed record Subscribe(string Id, string Stations, string RuleTexts) : Step
{
    public List<AlertRule> Rules() => [.. RuleTexts.Split(';').Select(AlertRule.Parse)];
}

internal sealed record Unsubscribe(string Id) : Step;

internal sealed record Evaluate : Step;

internal sealed record Sweep : Step;

internal sealed record BackUp : Step;

internal sealed record Restore(bool Restates) : Step;
