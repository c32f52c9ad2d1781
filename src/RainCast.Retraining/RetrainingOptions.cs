using Cronos;
using RainCast.Core;

namespace RainCast.Retraining;

/// <summary>The <c>Retraining</c> settings. docs/configuration.md describes each.</summary>
public sealed class RetrainingOptions
{
    public string Schedule { get; set; } = "30 3 * * *";

    public TimeSpan TimeBudget { get; set; } = TimeSpan.FromHours(1);

    public bool FromScratch { get; set; }

    public int HistoryDays { get; set; } = 3650;

    public int GateDays { get; set; } = 30;

    public int GateCases { get; set; } = 1000;

    /// <summary>The chance, over 30 nights, of promoting a challenger that is no better.</summary>
    public double Significance { get; set; } = 0.05;

    public double MinimumGain { get; set; } = 0.01;

    public TimeSpan Lease { get; set; } = TimeSpan.FromSeconds(30);

    public int KeepProductsDays { get; set; } = 90;

    public int KeepRejectedDays { get; set; } = 30;

    public CronExpression Cron() =>
        CronExpression.TryParse(
            Schedule,
            Schedule.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard,
            out var cron
        ) && cron.GetNextOccurrence(DateTime.UtcNow) is not null
            ? cron
            : throw new BadInputException(
                $"Retraining:Schedule is '{Schedule}', and must be a cron expression in UTC, such as 30 3 * * *."
            );

    public void Validate()
    {
        SettingText.CheckRange("Retraining:TimeBudget", TimeBudget, TimeSpan.FromSeconds(1), TimeSpan.FromHours(23));
        SettingText.CheckRange("Retraining:HistoryDays", HistoryDays, 30, 36_500);
        SettingText.CheckRange("Retraining:GateDays", GateDays, 15, 730);
        SettingText.CheckRange("Retraining:GateCases", GateCases, 50, 10_000_000);
        SettingText.CheckRange("Retraining:Significance", Significance, 1e-6, 0.5);
        SettingText.CheckRange("Retraining:MinimumGain", MinimumGain, 0, 0.5);
        SettingText.CheckRange("Retraining:Lease", Lease, TimeSpan.FromSeconds(1), TimeSpan.FromHours(1));
        // Live verification reads the last 30 days' products.
        SettingText.CheckRange("Retraining:KeepProductsDays", KeepProductsDays, 30, 36_500);
        SettingText.CheckRange("Retraining:KeepRejectedDays", KeepRejectedDays, 1, 36_500);
        Cron();
    }
}
