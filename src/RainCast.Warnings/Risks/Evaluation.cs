using System.Collections.Concurrent;
using RainCast.Core;
using RainCast.Core.Stations;
using RainCast.Warnings.Chances;
using RainCast.Warnings.Incidents;
using RainCast.Warnings.Timelines;

namespace RainCast.Warnings.Risks;

/// <summary>
/// Works out many subscriptions' risks. It goes station by station, so that a station's scenarios are made once for all of them and
/// then dropped. What is shared never depends on who asked, so each subscription gets what it would alone.
/// </summary>
internal sealed class Evaluation
{
    private readonly EvaluationContext context;
    private readonly IReadOnlyList<Watch> watches;
    private readonly ConcurrentDictionary<string, object> shapes = [];

    /// <summary>Subscriptions to the same stations, such as to all, share an area.</summary>
    private readonly ConcurrentDictionary<(Timeline, string Stations, Criterion), AreaExceedance> areas = [];

    /// <summary>Those of the timelines, and those with a risk that no timeline has any more.</summary>
    private readonly List<Station> stations;

    /// <summary>By timeline and station. They are kept from one visit to a station to the next.</summary>
    private readonly Dictionary<Timeline, Dictionary<Criterion, StationChances>?[]> chances;

    private Evaluation(IReadOnlyList<Watch> watches, EvaluationContext context)
    {
        this.watches = watches;
        this.context = context;
        var atRisk = watches.SelectMany(watch => watch.Before.Risks.Stations).Select(risks => risks[0].Station);
        stations = [.. context.Timelines.SelectMany(timeline => timeline.Stations).Concat(atRisk).DistinctBy(station => station.Id)];
        chances = context.Timelines.ToDictionary(timeline => timeline, _ => new Dictionary<Criterion, StationChances>?[stations.Count]);
    }

    /// <summary>Gives each watch its risks and lost storms, or its fault.</summary>
    public static void Run(IReadOnlyList<Watch> watches, EvaluationContext context)
    {
        var evaluation = new Evaluation(watches, context);
        evaluation.ForEachWatch(evaluation.ChooseStations);
        evaluation.AskAreas();
        evaluation.Assess();
        evaluation.LookForLostStorms();
    }

    private void ChooseStations(Watch watch)
    {
        var shape = string.Join(';', watch.Rules.Select(rule => rule with { TriggerProbability = 1, ClearProbability = null }));
        watch.Shape = shapes.GetOrAdd(shape, shape);
        watch.Stations = [.. Enumerable.Range(0, stations.Count).Where(station => watch.Subscriber.Chooses(stations[station]))];
        foreach (var timeline in context.Timelines)
        {
            AreaExceedance AreaOf(Criterion criterion) =>
                areas.GetOrAdd((timeline, string.Join(',', watch.Stations), criterion), _ => new AreaExceedance(timeline));
            watch.Ask(timeline, AreaOf);
        }
    }

    /// <summary>A rule of any station needs all of its stations' scenarios before any one of them can be judged.</summary>
    private void AskAreas() =>
        ForEachStation([.. watches.Where(watch => watch.Rules.Exists(rule => rule.AnyStation))], (watch, _, _, assessor) =>
        {
            assessor.TakeUp(watch);
            foreach (var outlook in assessor.Outlooks)
                outlook.Area?.Add(outlook.Station);
        });

    private void Assess()
    {
        var indexes = stations.Index().ToDictionary(station => station.Item.Id, station => station.Index);
        var work = watches.AsParallel().ToDictionary(watch => watch, watch => new StationResults(watch, indexes));
        ForEachStation(watches, (watch, _, position, assessor) =>
        {
            var results = work[watch];
            results.Risks[position] = assessor.Assess(watch, results.Risks[position] ?? []);
            if (results.Distant is { } distant)
                distant[position] = assessor.BeyondHorizons().ConvertAll(spell => spell.Period);
        });
        ForEachWatch(watch => watch.Risks = work[watch].ToState());
    }

    private void LookForLostStorms()
    {
        ForEachWatch(watch =>
        {
            var periods = watch.Before.Open.Count == 0 ? [] : watch.Risks.Periods();
            watch.LostStorms =
            [
                .. from told in watch.Before.Open
                let current = watch.Before.CurrentOf(told)
                where !periods.Exists(period => period.IsOneStormWith(told.Time().SpanWith(current.Time())))
                select new LostStorm(told, current, watch.Before.Risks.Distant, context.Now),
            ];
        });
        ForEachStation([.. watches.Where(watch => watch.LostStorms.Count > 0)], (watch, station, _, assessor) =>
        {
            assessor.TakeUp(watch);
            watch.LostStorms.ForEach(storm => storm.LookAt(stations[station].Id, assessor));
        });
        ForEachWatch(watch => watch.Risks = watch.Risks.With(watch.LostStorms.SelectMany(storm => storm.Found())));
    }

    private void ForEachWatch(Action<Watch> work) => Parallel.ForEach(watches, watch => watch.Guarded(work, static (one, job) => job(one)));

    /// <param name="work">Is given a watch, a station's index, its position among the watch's own, and its assessor.</param>
    private void ForEachStation(IReadOnlyList<Watch> chosen, Action<Watch, int, int, StationAssessor> work)
    {
        var visits = new List<(Watch Watch, int Position)>?[stations.Count];
        foreach (var watch in chosen)
        {
            for (var position = 0; position < watch.Stations.Length; position++)
                (visits[watch.Stations[position]] ??= []).Add((watch, position));
        }

        Parallel.For(0, stations.Count, station =>
        {
            var assessor = new Lazy<StationAssessor>(() => AssessorOf(station));
            Action<Watch, int> visit = (watch, position) => work(watch, station, position, assessor.Value);
            foreach (var (watch, position) in visits[station] ?? [])
                watch.Guarded(position, visit);
        });
    }

    private StationAssessor AssessorOf(int station)
    {
        List<StationView> views = [];
        foreach (var timeline in context.Timelines)
        {
            if (timeline.IndexOf(stations[station].Id) is { } index)
                views.Add(new StationView(timeline.At(index), chances[timeline][station] ??= []));
        }

        return new StationAssessor([.. views], context);
    }

    /// <summary>One watch's risks by the position of its stations. They start as those of the evaluation before.</summary>
    private sealed class StationResults
    {
        public StationResults(Watch watch, Dictionary<string, int> indexes)
        {
            Risks = new Risk[]?[watch.Stations.Length];
            Distant = watch.Rules.Exists(rule => rule.HorizonHours is not null) ? new List<Period>?[Risks.Length] : null;
            foreach (var risks in watch.Before.Risks.Stations)
            {
                var position = Array.BinarySearch(watch.Stations, indexes[risks[0].Station.Id]);
                if (position >= 0)
                    Risks[position] = risks;
            }
        }

        public Risk[]?[] Risks { get; }

        /// <summary>Null if no rule has a horizon.</summary>
        public List<Period>?[]? Distant { get; }

        public RiskState ToState() =>
            new([.. Risks.OfType<Risk[]>().Where(risks => risks.Length > 0)], Period.Joined(Distant?.SelectMany(one => one ?? []) ?? []));
    }
}
