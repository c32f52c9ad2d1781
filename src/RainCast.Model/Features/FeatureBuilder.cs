using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Core.Stations;

namespace RainCast.Model.Features;

/// <summary>Builds the network's input, for training and serving alike. For one thread at a time.</summary>
internal sealed class FeatureBuilder(IReadOnlyList<string> predictors, NetworkSettings network)
{
    /// <summary>The first station features say where and when. Beyond the range that training saw, they are held at its edge.</summary>
    public const int SettingFeatures = 8;

    private const float WetMm = 0.1f;

    private Station[] graphStations = [];
    private StationGraph? graph;

    public IReadOnlyList<string> MemberFeatures { get; } = ["sqrt_tp", "log_tp", .. predictors.Skip(1)];

    public IReadOnlyList<string> StationFeatures { get; } =
    [
        "sqrt_lead",
        "sin_year",
        "cos_year",
        "sin_day",
        "cos_day",
        "latitude",
        "longitude",
        "altitude",
        .. network.EnsembleSummaries ? (string[])["sqrt_mean_tp", "log_mean_tp", "mean_sqrt_tp", "sd_sqrt_tp", "wet_share"] : [],
    ];

    /// <summary>Null if no station has enough members with every predictor.</summary>
    public WindowSample? Build(EnsembleRun run, EnsembleWindow window, int minimumMembers)
    {
        var variables = predictors.Select(run.IndexOf).ToArray();
        if (variables.Contains(-1))
            return null;
        List<int> stations = [],
            counts = [];
        List<float> memberValues = [],
            stationValues = [],
            rain = [];
        for (var station = 0; station < run.Stations.Count; station++)
        {
            var (members, rainMm) = WholeMembers(window, variables, station);
            if (members.Length < minimumMembers)
                continue;
            stations.Add(station);
            counts.Add(members.Length);
            rain.AddRange(rainMm);
            for (var i = 0; i < members.Length; i++)
            {
                memberValues.AddRange(MathF.Sqrt(rainMm[i]), MathF.Log(rainMm[i] + WetMm));
                for (var other = 1; other < variables.Length; other++)
                    memberValues.Add(window.At(variables[other], station)[members[i]]);
            }

            AddSetting(stationValues, run.Stations[station], run.EndOf(window), window.LeadHours);
            if (network.EnsembleSummaries)
                AddSummaries(stationValues, rainMm);
        }

        return stations.Count == 0
            ? null
            : new WindowSample(
                [.. stations],
                [.. counts],
                [.. memberValues],
                [.. stationValues],
                [.. rain],
                [.. stations.Select(station => window.ObservedMm[station])],
                GraphOf([.. stations.Select(station => run.Stations[station])])
            );
    }

    // Sorted by rain, so that even the rounding of sums does not depend on the members' order.
    private static (int[] Members, float[] RainMm) WholeMembers(EnsembleWindow window, int[] variables, int station)
    {
        var members = new int[window.Members.Length];
        var rainMm = new float[members.Length];
        var count = 0;
        for (var member = 0; member < members.Length; member++)
        {
            var whole = true;
            foreach (var variable in variables)
                whole &= !float.IsNaN(window.At(variable, station)[member]);
            if (whole)
                (members[count], rainMm[count++]) = (member, window.At(variables[0], station)[member]);
        }

        Array.Sort(rainMm, members, 0, count);
        return (members[..count], rainMm[..count]);
    }

    private static void AddSetting(List<float> values, Station station, DateTime end, int leadHours)
    {
        var (sinYear, cosYear) = float.SinCosPi(2 * end.DayOfYear / 365.25f);
        var (sinDay, cosDay) = float.SinCosPi(end.Hour / 12f);
        values.AddRange(
            MathF.Sqrt(leadHours),
            sinYear,
            cosYear,
            sinDay,
            cosDay,
            (float)station.Latitude,
            (float)station.Longitude,
            (float)(station.AltitudeM ?? double.NaN)
        );
    }

    private static void AddSummaries(List<float> values, float[] rainMm)
    {
        double sum = 0,
            roots = 0,
            wet = 0;
        foreach (var mm in rainMm)
            (sum, roots, wet) = (sum + mm, roots + Math.Sqrt(mm), wet + (mm >= WetMm ? 1 : 0));
        var count = rainMm.Length;
        var spread = Math.Sqrt(Math.Max(0, sum - roots * roots / count) / Math.Max(1, count - 1));
        values.AddRange(
            (float)Math.Sqrt(sum / count),
            (float)Math.Log(sum / count + WetMm),
            (float)(roots / count),
            (float)spread,
            (float)(wet / count)
        );
    }

    private StationGraph GraphOf(Station[] stations)
    {
        if (graph is null || !stations.SequenceEqual(graphStations))
            (graphStations, graph) = (
                stations,
                StationGraph.Build(stations, network.RadiusKm, network.RadiusKm > 0 ? network.MaxNeighbours : 0)
            );
        return graph;
    }
}
