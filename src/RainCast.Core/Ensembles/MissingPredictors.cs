namespace RainCast.Core.Ensembles;

/// <summary>Finds the predictors that were asked for and did not come with the rain.</summary>
public static class MissingPredictors
{
    /// <summary>A sentence for each predictor that no member has in some of the run's windows.</summary>
    public static IEnumerable<string> In(EnsembleRun run)
    {
        foreach (var (variable, name) in run.Variables.Index().Where(variable => variable.Item != EnsembleRun.Rain))
        {
            var leads = run.Windows.Where(window => !HasAny(run, window, variable)).Select(window => window.LeadHours).ToList();
            if (leads.Count > 0)
                yield return $"The predictor {name} is missing at leads {string.Join(", ", leads)} h.";
        }
    }

    private static bool HasAny(EnsembleRun run, EnsembleWindow window, int variable) =>
        Enumerable.Range(0, run.Stations.Count).Any(station => window.At(variable, station).ContainsAnyExcept(float.NaN));
}
