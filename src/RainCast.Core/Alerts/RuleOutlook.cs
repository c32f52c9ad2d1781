namespace RainCast.Core.Alerts;

/// <summary>What one run says of one rule at a set of stations.</summary>
public sealed class RuleOutlook
{
    private readonly AreaOutlook area;

    internal RuleOutlook(AlertRule rule, int windowHours, IReadOnlyList<int> leadHours, AreaOutlook area)
    {
        (Rule, WindowHours, this.area) = (rule, windowHours, area);
        var all = rule.AnyStation ? area.AtAnyStation : area.AtLikeliestStation;
        Probabilities = rule.HorizonHours is null
            ? all
            : [.. all.Select((probability, window) => leadHours[window] > rule.HorizonHours ? 0 : probability)];
    }

    public AlertRule Rule { get; }

    public int WindowHours { get; }

    /// <summary>By the window that a total ends with. 0 beyond the horizon, and perhaps where it is too low to matter.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>Only those whose probability is high enough to matter.</summary>
    internal StationOutlook[] Stations => area.Reaching(Rule.AnyStation ? 0 : Rule.HoldProbability);

    /// <summary>By window, the highest ensemble mean among the stations.</summary>
    internal float[] WettestMm => field ??= area.WettestMm(Stations);
}
