using RainCast.Core.Models;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Wording;

namespace RainCast.Setup;

/// <summary>The settings with which a worker serves what a setup has made.</summary>
internal static class WorkerSettings
{
    /// <summary>The window for which the default rules' amounts are meant.</summary>
    private const int UsualWindowHours = 6;

    private const double Trigger = 0.2;

    public static Dictionary<string, string> For(ModelCard card, int maxLeadHours)
    {
        Dictionary<string, string> settings = new()
        {
            ["Forecast:WindowHours"] = $"{card.WindowHours}",
            ["Forecast:MaxLeadHours"] = $"{maxLeadHours}",
            ["Forecast:Variables"] = string.Join(',', card.Predictors),
            ["OpenData:Source"] = card.Source,
            ["OpenData:Poll"] = "true",
        };
        // 20 mm in a day is ordinary rain, and would cry wolf.
        var rules = AlertRule.Dwd(Trigger).FindAll(rule => rule.WindowHours == card.WindowHours);
        if (card.WindowHours != UsualWindowHours && rules.Count > 0)
            settings["Alerts:DefaultRules"] = string.Join("; ", rules.SelectMany(Texts));
        return settings;
    }

    /// <summary>As in the built-in rules, a level is reached in one window, or with twice the chance at some time in a day.</summary>
    private static IEnumerable<string> Texts(AlertRule rule) =>
        [
            $"mm={rule.ThresholdMm},p={2 * Trigger},within=24,level={rule.Level.Name()}",
            $"mm={rule.ThresholdMm},p={Trigger},level={rule.Level.Name()}",
        ];
}
