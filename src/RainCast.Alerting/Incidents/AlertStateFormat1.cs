using RainCast.Contracts;
using RainCast.Core.Ensembles;

namespace RainCast.Alerting.Incidents;

/// <summary>The alert state as format 1 stored it, which is read and never written.</summary>
/// <param name="Newest">By source, the newest run taken into account. A degraded run's key ends in <c>/degraded</c>.</param>
internal sealed record AlertStateFormat1(
    int FormatVersion,
    Dictionary<string, AlertStateFormat1.RunMark> Newest,
    List<ExtremeRainAlert> Open,
    List<ExtremeRainAlert> Outbox
)
{
    /// <summary>What every installation was called unless its settings said otherwise.</summary>
    public const string CapSender = "raincast";

    /// <summary>The runs stay taken into account, so that the upgrade alone sends nothing.</summary>
    public AlertState Upgraded(DateTimeOffset now)
    {
        var state = AlertState.Of(CapSender, Open);
        List<string> runs = [.. Newest.Select(mark => mark.Value.ManifestKey(source: mark.Key.Split('/')[0]))];
        var newest = Newest.Values.Select(mark => (DateTime?)mark.RunTime.UtcDateTime).Max();
        var isLive = newest is { } time && !RunAges.IsCaseStudy(time, now);
        return state with
        {
            Live = state.Live with { Runs = runs, Time = isLive ? newest : null, KnowsOnlyNewestRuns = true },
            Study = state.Study with { Runs = runs, Time = isLive ? null : newest },
            Outbox = Outbox,
        };
    }

    internal sealed record RunMark(DateTimeOffset RunTime, int Revision)
    {
        public string ManifestKey(string source) => $"products/{EnsembleRun.IdOf(source, RunTime.UtcDateTime)}/r{Revision}/manifest.json";
    }
}
