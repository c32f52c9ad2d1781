using RainCast.Alerting.Subscriptions;
using RainCast.Contracts;
using RainCast.Core.Distributions;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Products;
using RainCast.Core.Stations;
using RainCast.Tests.Support;
using RainCast.Warnings.Rules;

namespace RainCast.Tests.Alerting;

/// <summary>Rain in the 6 h to an hour, in a share of 50 members.</summary>
/// <param name="At">The stations' ids, a letter each.</param>
public sealed record Shower(int EndHour, double Share, float Mm = 22, string At = "a", int FirstMember = 0);

/// <summary>Raw ensembles in a row at the stations a to h, with no store. Hours count from the first run.</summary>
public abstract class ShowerStory
{
    protected const string AllStations = "abcdefgh";
    protected static readonly DateTime Start = new(2026, 7, 16, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Station[] Stations =
    [
        .. AllStations.Select(id => new Station($"{id}", $"{char.ToUpperInvariant(id)}", 50, 8, null)),
    ];

    private protected WarningWorld World { get; } = new(new Subscription { Id = "s", Preset = "dwd" });

    protected int WindowHours { get; set; } = 6;

    protected Func<int, bool> HasLead { get; set; } = _ => true;

    /// <summary>If set, windows with such a lead get a narrow distribution around their members' mean.</summary>
    protected Func<int, bool>? Calibrates { get; set; }

    /// <summary>As <c>a red, b yellow</c>.</summary>
    protected static string Levels(ExtremeRainAlert alert) =>
        string.Join(", ", alert.Stations.Select(station => $"{station.StationId} {station.Level}".ToLowerInvariant()));

    /// <summary>As <c>new-places bc, over a</c>.</summary>
    protected static string Changes(ExtremeRainAlert alert) =>
        string.Join(", ", alert.Changes.Select(change => $"{change.Kind} {string.Concat(change.StationIds)}".Trim()));

    protected void Rules(params string[] rules) => World.Subscription = new() { Id = "s", Rules = [.. rules.Select(AlertRule.Parse)] };

    protected List<ExtremeRainAlert> At(double hour) => World.Evaluate(Start.AddHours(hour));

    protected void Gauge(int endHour, int hours, float mm) => World.Readings.Add(new GaugeReading("a", Start.AddHours(endHour), hours, mm));

    protected List<ExtremeRainAlert> Run(
        int hour,
        Shower[] showers,
        Func<RunSummary, RunSummary>? change = null,
        string source = "ifs-ens",
        int lastLead = 120,
        string withData = AllStations,
        double arrivesAfter = 8
    )
    {
        var windows = new WindowPlan(WindowHours)
            .LeadsTo(lastLead)
            .Where(HasLead)
            .Select(
                lead => Window(lead, showers.Where(one => one.EndHour <= hour + lead && one.EndHour > hour + lead - WindowHours), withData)
            );
        var ensemble = new EnsembleRun(source, Start.AddHours(hour), WindowHours, Stations, ["tp"], [.. windows]);
        var run = RunAssessor.Assess(new ArrivedRun(ensemble, []), null, [], new ProductSettings([1], [0.5], 50, 40), 1);
        if (Calibrates is { } calibrates)
            run = run with { Forecast = Calibrated(ensemble, calibrates) };
        return World.Publish(run with { Summary = change?.Invoke(run.Summary) ?? run.Summary }, Start.AddHours(hour + arrivesAfter));
    }

    private static RunForecast Calibrated(EnsembleRun run, Func<int, bool> calibrates)
    {
        ParametricRain? Rain(EnsembleWindow window, int station) =>
            calibrates(window.LeadHours) ? new(Head.Mixed, P: 0, Math.Log(run.RainMm(window, station).Average() + 0.02), Sigma: 0.01) : null;
        return new RunForecast(
            run, [.. run.Windows.Select(window => run.Stations.Select((_, station) => Rain(window, station)).ToArray())]
        );
    }

    private static EnsembleWindow Window(int lead, IEnumerable<Shower> showers, string withData)
    {
        var window = new EnsembleWindow(lead, [.. Enumerable.Range(0, 50)], 1, Stations.Length);
        foreach (var id in withData)
        {
            var members = window.At(0, AllStations.IndexOf(id));
            members.Clear();
            foreach (var shower in showers.Where(shower => shower.At.Contains(id)))
            {
                foreach (ref var mm in members.Slice(shower.FirstMember, (int)Math.Round(50 * shower.Share)))
                    mm += shower.Mm;
            }
        }

        return window;
    }
}
