using RainCast.Core.Stations;
using RainCast.Intake.Zarr;

namespace RainCast.Intake.Euppbench;

/// <summary>One of EUPPBench's stores. Stations, times and steps are found by value, since they differ between stores.</summary>
internal sealed class EuppbenchStore
{
    private const int ReforecastYears = 20;

    private readonly ZarrStore store;
    private readonly string[] stationIds;
    private readonly double[] stepHours;
    private readonly (int[] Times, int[] Years) places;

    public EuppbenchStore(ZarrStore store, bool reforecasts)
    {
        this.store = store;
        (stationIds, stepHours, places, RunTimes) = store.Read(zarr =>
        {
            var (time, step) = (zarr.Get("time"), zarr.Get("step"));
            var times = CfTime.Times(time.Numbers(), time.Units, time.Text("calendar"));
            // Year 1 is 20 years before the time, and year 20 is one year before.
            var yearsBack = !reforecasts
                ? [0]
                : Array.ConvertAll(zarr.Get("year").Numbers(), year =>
                    year is >= 1 and <= ReforecastYears
                        ? ReforecastYears + 1 - (int)year
                        : throw new InvalidDataException($"year {year} is not from 1 to 20")
                );
            return (
                zarr.Get("station_id").Texts(),
                CfTime.Hours(step.Numbers(), step.Units),
                (Range(times.Length), Range(yearsBack.Length)),
                times.SelectMany(start => yearsBack.Select(back => start.AddYears(-back))).ToArray()
            );
        });
    }

    public DateTime[] RunTimes { get; }

    public int[] Members() => store.Read(zarr => Array.ConvertAll(zarr.Get("number").Numbers(), number => (int)number));

    public List<Station> Stations() =>
        store.Read(zarr =>
        {
            var (latitudes, longitudes) = (
                zarr.Get("station_latitude", "latitude").Numbers(),
                zarr.Get("station_longitude", "longitude").Numbers()
            );
            var (altitudes, names) = (zarr.Find("station_altitude", "altitude")?.Numbers(), zarr.Find("station_name")?.Texts());
            if (
                new[] { latitudes.Length, longitudes.Length, altitudes?.Length, names?.Length }.Any(length =>
                    length is not null && length != stationIds.Length
                )
                || !latitudes.All(degrees => Math.Abs(degrees) <= 90)
                || !longitudes.All(degrees => Math.Abs(degrees) <= 180)
            )
                throw new InvalidDataException("its stations' coordinates are missing or malformed");
            return stationIds
                .Select(
                    (id, i) =>
                        new Station(
                            id,
                            names?[i] ?? "",
                            latitudes[i],
                            longitudes[i],
                            altitudes?[i] is { } metres && double.IsFinite(metres) ? metres : null
                        )
                )
                .ToList();
        });

    /// <summary>One station's values by run (as in <see cref="RunTimes"/>), lead and member. Null if the store lacks the station.</summary>
    public double[]? Read(string array, string stationId, IReadOnlyList<int> leadHours, int members) =>
        store.Read(zarr =>
        {
            int[] steps =
            [
                .. leadHours.Select(lead =>
                    Array.IndexOf(stepHours, lead) is var step and >= 0
                        ? step
                        : throw new InvalidDataException($"it has no step of {lead} h")
                ),
            ];
            return Array.IndexOf(stationIds, stationId) is var station and >= 0
                ? zarr.Get(array)
                    .Read(
                        ("station_id", [station]),
                        ("time", places.Times),
                        ("year", places.Years),
                        ("step", steps),
                        ("number", Range(members))
                    )
                : null;
        });

    private static int[] Range(int count) => [.. Enumerable.Range(0, count)];
}
