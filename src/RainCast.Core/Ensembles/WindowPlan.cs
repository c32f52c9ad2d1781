namespace RainCast.Core.Ensembles;

/// <summary>Which windows a run is cut into.</summary>
public sealed record WindowPlan(int WindowHours, int MaxLeadHours = Limits.LeadHours)
{
    /// <summary>
    /// Windows end every 6 hours, so that longer ones meet a gauge day wherever it starts, or more often if they are shorter.
    /// </summary>
    public int StrideHours =>
        WindowHours % 6 == 0 ? 6
        : WindowHours % 3 == 0 ? 3
        : WindowHours % 2 == 0 ? 2
        : 1;

    public bool Uses(int stepHours) => stepHours % StrideHours == 0 && stepHours <= MaxLeadHours;

    /// <summary>The leads of all windows in a run of this length.</summary>
    public IEnumerable<int> LeadsTo(int lastStepHours)
    {
        for (var lead = WindowHours; lead <= Math.Min(lastStepHours, MaxLeadHours); lead += StrideHours)
            yield return lead;
    }

    /// <summary>
    /// The leads of windows that the run lacks, and needs to cover the time from its first window to its fields' last step.
    /// </summary>
    public List<int> GapsIn(EnsembleRun run, IEnumerable<StationField> fields)
    {
        var leads = run.Windows.Select(window => window.LeadHours).ToList();
        var last = fields.Where(field => field.RunTime == run.RunTime && field.Variable == EnsembleRun.Rain).Max(field => field.StepHours);
        return [.. LeadsTo(last).Where(lead => lead > leads[0] && (last - lead) % WindowHours == 0).Except(leads)];
    }
}
