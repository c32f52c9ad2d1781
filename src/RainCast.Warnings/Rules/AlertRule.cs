using System.Text.Json.Serialization;
using RainCast.Contracts;
using RainCast.Core;

namespace RainCast.Warnings.Rules;

/// <summary>A warning criterion: so much rain in so many hours, at least this likely.</summary>
public sealed record AlertRule
{
    /// <summary>Null takes the run's own windows, whatever their length.</summary>
    public int? WindowHours { get; init; }

    public required double ThresholdMm { get; init; }

    public required double TriggerProbability { get; init; }

    /// <summary>
    /// A station's warning stands until the probability is below this. By default half the trigger, so that it does not flap.
    /// </summary>
    public double? ClearProbability { get; init; }

    /// <summary>Only windows that end within this many hours of the run raise a warning. Null takes all.</summary>
    public int? HorizonHours { get; init; }

    /// <summary>
    /// Takes the chance that the threshold is passed by some total that ends within a span of so many hours. Null takes each total alone.
    /// </summary>
    /// <remarks>A null is not written, because a stored subscription is recognised by the hash of its rules' JSON.</remarks>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? WithinHours { get; init; }

    public AlertLevel Level { get; init; } = AlertLevel.Yellow;

    /// <summary>Takes the probability that any of the stations passes the threshold, not that of the likeliest one.</summary>
    public bool AnyStation { get; init; }

    internal double HoldProbability => ClearProbability ?? TriggerProbability / 2;

    /// <summary>The amounts at which the German weather service's three levels of rain warning are reported to start.</summary>
    public static List<AlertRule> Dwd(double triggerProbability) =>
        [
            .. from row in new (int Hours, int[] Mm)[]
            {
                (6, [20, 35, 60]),
                (12, [25, 40, 70]),
                (24, [30, 50, 80]),
                (48, [40, 60, 90]),
                (72, [60, 90, 120]),
            }
            from level in Enum.GetValues<AlertLevel>()
            select new AlertRule
            {
                WindowHours = row.Hours,
                ThresholdMm = row.Mm[(int)level],
                TriggerProbability = triggerProbability,
                Level = level,
            },
        ];

    /// <summary>
    /// Reads <c>window=24,mm=50,p=0.3,level=orange</c>, with <c>clear</c>, <c>horizon</c>, <c>within</c> and <c>any</c> as further parts.
    /// </summary>
    public static AlertRule Parse(string text)
    {
        var rule = new AlertRule { ThresholdMm = double.NaN, TriggerProbability = double.NaN };
        HashSet<string> keys = [];
        foreach (var part in SettingText.Items(text).Select(part => part.Split('=', StringSplitOptions.TrimEntries)))
        {
            if (!keys.Add(part[0]))
                throw new BadInputException($"The rule '{text}' gives {part[0]} twice. Write a rule of its own for each criterion.");
            rule = part switch
            {
                ["window", var value] when int.TryParse(value, out var hours) => rule with { WindowHours = hours },
                ["horizon", var value] when int.TryParse(value, out var hours) => rule with { HorizonHours = hours },
                ["within", var value] when int.TryParse(value, out var hours) => rule with { WithinHours = hours },
                ["mm", var value] when double.TryParse(value, out var mm) => rule with { ThresholdMm = mm },
                ["p", var value] when double.TryParse(value, out var probability) => rule with { TriggerProbability = probability },
                ["clear", var value] when double.TryParse(value, out var probability) => rule with { ClearProbability = probability },
                ["level", "yellow" or "orange" or "red"] => rule with { Level = Enum.Parse<AlertLevel>(part[1], ignoreCase: true) },
                ["any"] => rule with { AnyStation = true },
                _ => throw new BadInputException(
                    $"'{string.Join('=', part)}' is no part of a rule. Write one as window=24,mm=50,p=0.3,level=orange."
                ),
            };
        }

        return double.IsNaN(rule.ThresholdMm + rule.TriggerProbability)
            ? throw new BadInputException($"The rule '{text}' needs both mm and p.")
            : rule.Checked();
    }

    public AlertRule Checked()
    {
        SettingText.CheckRange("A rule's windowHours", WindowHours ?? 1, 1, 240);
        SettingText.CheckRange("A rule's withinHours", WithinHours ?? 1, 1, 240);
        SettingText.CheckRange("A rule's thresholdMm", ThresholdMm, 0.1, 2000);
        SettingText.CheckRange("A rule's triggerProbability", TriggerProbability, 0.005, 1);
        SettingText.CheckRange("A rule's horizonHours", HorizonHours ?? Limits.LeadHours, WindowHours ?? 1, Limits.LeadHours);
        if (!(HoldProbability >= 0.001 && HoldProbability < TriggerProbability))
            throw new BadInputException("A rule's clearProbability must be at least 0.001, and below its trigger.");
        return Enum.IsDefined(Level) ? this : throw new BadInputException("A rule's level must be yellow, orange or red.");
    }
}
