using RainCast.Warnings.Chances;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Rules;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>A rule as it is put to one timeline.</summary>
/// <param name="Area">Set for a rule of any station.</param>
internal readonly record struct Question(AlertRule Rule, Criterion Criterion, AreaExceedance? Area);

/// <summary>One subscription's part in an evaluation.</summary>
internal sealed class Watch(Subscriber subscriber, WarningState before, EvaluationContext context)
{
    private readonly Dictionary<Timeline, Question[]> questions = new(ReferenceEqualityComparer.Instance);

    public Subscriber Subscriber => subscriber;

    public WarningState Before => before;

    /// <summary>Whether it was last evaluated against the same runs.</summary>
    public bool HasSameRuns { get; } = before.Runs == context.RunIds;

    /// <summary>Whether its stations or rules have changed since it was last evaluated.</summary>
    public bool HasNewTerms { get; } = before.Terms is not null && before.Terms != subscriber.Terms;

    /// <summary>The gravest first.</summary>
    public List<AlertRule> Rules { get; } = [.. subscriber.Rules.OrderByDescending(rule => rule.Level)];

    /// <summary>The same object for all watches whose rules differ only in their probabilities.</summary>
    public object Shape { get; set; } = new();

    /// <summary>The indexes of its stations in the evaluation, rising.</summary>
    public int[] Stations { get; set; } = [];

    public RiskState Risks { get; set; } = RiskState.Empty;

    /// <summary>What has become of each open incident whose risks have all gone.</summary>
    public List<LostStorm> LostStorms { get; set; } = [];

    /// <summary>Set if its evaluation has failed. Its warnings then stay as they were.</summary>
    public Exception? Fault { get; private set; }

    public Question[] QuestionsFor(Timeline timeline) => questions[timeline];

    /// <summary>Puts its rules to a timeline, but for those whose hours cannot be made of the run's windows.</summary>
    public void Ask(Timeline timeline, Func<Criterion, AreaExceedance> areaOf) =>
        questions[timeline] =
        [
            .. from rule in Rules
            let criterion = new Criterion(rule.WindowHours ?? timeline.Run.WindowHours, rule.ThresholdMm)
            where timeline.HasForecast && criterion.Hours % timeline.Run.WindowHours == 0
            select new Question(rule, criterion, rule.AnyStation ? areaOf(criterion) : null),
        ];

    /// <summary>Does a piece of its work, so that an exception stops no other subscription.</summary>
    public void Guarded<TState>(TState state, Action<Watch, TState> work)
    {
        try
        {
            if (Fault is null)
                work(this, state);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Fault = error;
        }
    }
}
