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
    /// The leads of windows that the run lacks: those that it needs to cover the time up to its fields' last step, and those that
    /// are lost with its first steps. Steps 6 and 30 h lack no 24 h window, since none fits before the one that they make.
    /// </summary>
    public List<int> GapsIn(EnsembleRun run, IEnumerable<StationField> fields)
    {
        var rain = fields.Where(field => field.RunTime == run.RunTime && field.Variable == EnsembleRun.Rain);
        var steps = rain.Select(field => field.StepHours).Where(step => step > 0).Distinct().Order().ToList();
        var last = steps.LastOrDefault();
        var wanted = LeadsTo(last).Where(lead => (last - lead) % WindowHours == 0 || IsAbsentFirstStep(lead - WindowHours, steps));
        return [.. wanted.Except(run.Windows.Select(window => window.LeadHours))];
    }

    /// <summary>Whether the steps, carried back at the spacing that they begin with, would have had this one.</summary>
    private static bool IsAbsentFirstStep(int step, List<int> steps) =>
        steps is [var first, var second, ..] && step > 0 && step < first && (first - step) % (second - first) == 0;
}
