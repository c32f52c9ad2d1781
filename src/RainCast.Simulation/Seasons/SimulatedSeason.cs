using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Observations;
using RainCast.Core.Stations;

namespace RainCast.Simulation.Seasons;

/// <summary>
/// Storms, and four runs a day that forecast those same storms. A run's error shrinks as a storm nears, and is partly that of the
/// run before. Its members scatter about it as widely as it errs, so the ensemble's spread is honest.
/// </summary>
public sealed class SimulatedSeason
{
    public const int Members = 51;
    public const int LastLeadHours = 120;
    public static readonly DateTime Start = new(2026, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    private const int Step = SimulatedWeather.WindowHours;

    /// <summary>The standard deviation of the log of a gauge's own share of a storm. No run can foresee it.</summary>
    private const double LocalScatter = 0.25;

    /// <summary>Further than this from its peak, a storm brings next to no rain.</summary>
    private const int ReachHours = 60;

    private readonly int seed;
    private readonly int days;
    private readonly List<RainArea> storms = [];
    private readonly List<double[]> localShares = [];

    public SimulatedSeason(IReadOnlyList<Station> stations, int days, int seed)
    {
        Stations = stations;
        this.days = days;
        this.seed = seed;
        var random = new Random(seed);
        for (double hour = LastLeadHours + 24; hour < 24 * days; hour += HoursToNextStorm(random))
        {
            storms.Add(NewStorm(hour, random));
            localShares.Add([.. stations.Select(_ => LocalShare(random))]);
        }
    }

    public IReadOnlyList<Station> Stations { get; }

    public IReadOnlyList<RainArea> Storms => storms;

    /// <summary>In order of time, and on until the last storm has passed.</summary>
    public IEnumerable<EnsembleRun> Runs()
    {
        var random = new Random(Sampling.SeedFor($"runs/{seed}"));
        var errors = storms.ConvertAll(_ => StormError.Draw(random));
        for (var hour = 0; hour < 24 * days + 2 * ReachHours; hour += Step)
        {
            var run = DryRun(hour);
            foreach (var (storm, error) in storms.Zip(errors))
            {
                if (storm.PeakHour > hour - ReachHours && storm.PeakHour < hour + LastLeadHours + ReachHours)
                    AddStorm(run, hour, storm, error, random);
            }

            yield return run;
            errors = errors.ConvertAll(error => error.InNextRun(random));
        }
    }

    /// <summary>What the gauges measure in the 6 h to a time.</summary>
    public IEnumerable<GaugeReading> Readings(DateTime end)
    {
        var endHour = (int)(end - Start).TotalHours;
        foreach (var (place, station) in Stations.Index())
        {
            var mm = storms.Zip(localShares, (storm, shares) => shares[place] * storm.Mm(station, endHour)).Sum();
            yield return new GaugeReading(station.Id, end, Step, (float)Math.Round(mm, 1));
        }
    }

    private static double HoursToNextStorm(Random random) => 48 - 60 * Math.Log(1 - random.NextDouble());

    private static double LocalShare(Random random) => Math.Exp(LocalScatter * random.NextGaussian());

    private static RainArea NewStorm(double hour, Random random) =>
        new(
            EastKm: 600 * (random.NextDouble() - 0.5),
            NorthKm: 600 * (random.NextDouble() - 0.5),
            PeakHour: hour,
            TotalMm: 80 * Math.Exp(0.4 * random.NextGaussian()),
            RadiusKm: 80 + 120 * random.NextDouble(),
            SpreadHours: 2 + 6 * random.NextDouble()
        );

    private EnsembleRun DryRun(int hour)
    {
        int[] members = [.. Enumerable.Range(0, Members)];
        var leads = new WindowPlan(Step).LeadsTo(LastLeadHours);
        var windows = leads.Select(lead => new EnsembleWindow(lead, members, 1, Stations.Count)).ToList();
        windows.ForEach(window => Array.Clear(window.Values));
        return new EnsembleRun(Sources.Simulated, Start.AddHours(hour), Step, Stations, [EnsembleRun.Rain], windows);
    }

    private void AddStorm(EnsembleRun run, int hour, RainArea storm, StormError error, Random random)
    {
        var leadHours = Math.Max(0, storm.PeakHour - hour);
        var centre = error.AppliedTo(storm, leadHours);
        for (var member = 0; member < Members; member++)
        {
            var forecast = StormError.Draw(random).AppliedTo(centre, leadHours);
            var windows = run.Windows.Where(window => Math.Abs(hour + window.LeadHours - forecast.PeakHour) < ReachHours).ToList();
            foreach (var (place, station) in Stations.Index())
            {
                var share = LocalShare(random);
                foreach (var window in windows)
                    window.At(0, place)[member] += (float)Math.Round(share * forecast.Mm(station, hour + window.LeadHours), 1);
            }
        }
    }
}
