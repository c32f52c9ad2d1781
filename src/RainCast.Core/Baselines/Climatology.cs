using System.Collections.Concurrent;
using RainCast.Core.Distributions;

namespace RainCast.Core.Baselines;

/// <summary>What a station has measured in this month and the two beside it. Add everything before the first forecast.</summary>
public sealed class Climatology
{
    private const int PerMonth = 1000;
    private const int FewestCases = 30;
    private const string AnyStation = "";

    private readonly Random random = new(1);
    private readonly Dictionary<(string Station, int Month), Reservoir<float>> observed = [];
    private readonly ConcurrentDictionary<(string Station, int Month), EmpiricalRain> forecasts = new();

    public void Add(string stationId, DateTime end, float observedMm)
    {
        foreach (var key in (ReadOnlySpan<(string, int)>)[(stationId, end.Month), (AnyStation, end.Month)])
        {
            if (!observed.TryGetValue(key, out var amounts))
                observed[key] = amounts = new Reservoir<float>(PerMonth, random);
            amounts.Add(observedMm);
        }
    }

    /// <summary>With too short a record it takes the station's whole year, and then all stations.</summary>
    public EmpiricalRain Forecast(string stationId, DateTime end) => forecasts.GetOrAdd((stationId, end.Month), key =>
        {
            float[] Amounts(string station, int reach) =>
                [
                    .. Enumerable
                        .Range(key.Month - reach, Math.Min(12, 2 * reach + 1))
                        .SelectMany(month => observed.GetValueOrDefault((station, (month + 11) % 12 + 1))?.Items ?? []),
                ];
            return new EmpiricalRain(
                Array.Find([Amounts(key.Station, 1), Amounts(key.Station, 6), Amounts(AnyStation, 1)], amounts =>
                    amounts.Length >= FewestCases
                ) ?? Amounts(AnyStation, 6)
            );
        });
}
