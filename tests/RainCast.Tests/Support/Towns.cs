using System.Text.Json;
using RainCast.Contracts;
using RainCast.Simulation;

namespace RainCast.Tests.Support;

/// <summary>Rain in the 6 h to an hour, the same in every member, at the towns whose letters are given.</summary>
public sealed record Rain(string At, int EndHour, double Mm);

/// <summary>An installation with the towns A to D, driven by the command line. Hours count from the last 00, 06, 12 or 18 UTC.</summary>
public abstract class Towns : Scratch
{
    private const string Ids = "ABCD";
    private static readonly LatLonGrid Grid = new(North: 55, West: 0, Rows: 3, Columns: 6, Spacing: 5);

    // A test that straddles a cycle would see other rain as over, so each takes its own hour 0.
    private readonly DateTime hourZero = DateTime.UtcNow.Date.AddHours(DateTime.UtcNow.Hour / 6 * 6);

    protected Towns()
    {
        var left = hourZero.AddHours(6) - DateTime.UtcNow;
        if (left < TimeSpan.FromMinutes(1))
        {
            Thread.Sleep(left);
            hourZero = hourZero.AddHours(6);
        }

        UseTowns(Ids);
    }

    protected string Table => PathOf("towns.csv");

    /// <summary>What a client holds that keeps the highest sequence of each incident.</summary>
    protected static List<ExtremeRainAlert> Standing(IEnumerable<ExtremeRainAlert> alerts) =>
        [
            .. alerts
                .Where(alert => !alert.Test && !alert.CaseStudy)
                .GroupBy(alert => alert.IncidentId, (_, ofIncident) => ofIncident.MaxBy(alert => alert.Sequence))
                .Where(alert => alert.Status is AlertStatus.Raised or AlertStatus.Updated),
        ];

    protected static string Named(IEnumerable<ExtremeRainAlert> alerts) =>
        string.Concat(alerts.SelectMany(alert => alert.Stations).Select(station => station.StationId).Distinct().Order());

    protected DateTime Hour(int offset) => hourZero.AddHours(offset);

    protected void UseTowns(string ids) =>
        Write("towns.csv", "id,name,lat,lon\n" + string.Concat(ids.Select(id => $"{id},Town {id},50,{5 * (Ids.IndexOf(id) + 1)}\n")));

    protected string Grib(int at, Rain[] rain, int first = 6, int last = 96, int members = 51)
    {
        using var writer = new RainGribWriter(Hour(at), Grid, experiment: "0001");
        double TotalMm(double longitude, int step) =>
            rain.Where(one => one.EndHour > at && one.EndHour <= at + step && one.At.Any(id => 5 * (Ids.IndexOf(id) + 1) == longitude))
                .Sum(one => one.Mm);
        var messages =
            from step in Enumerable.Range(first / 6, (last - first) / 6 + 1).Select(window => 6 * window)
            let totals = Grid.Points().Select(point => TotalMm(point.Longitude, step)).ToArray()
            from member in Enumerable.Range(0, members)
            select writer.Message(member, step, totals);
        return Write($"{Guid.NewGuid():N}.grib2", [.. messages.SelectMany(message => message)]);
    }

    protected Task<Outcome> Cycle(int at, Rain[] rain, params string[] flags) =>
        InStore(["forecast", Grib(at, rain), "--stations", Table, .. flags]);

    protected Task<Outcome> Subscribe(string id, params string[] flags) =>
        Cli(["subscriptions", "add", id, "--stations", Table, "--store", StorePath, .. flags]);

    protected Task<Outcome> Gauge(string station, double mm, int[] endHours, params string[] flags)
    {
        var rows = string.Concat(endHours.Select(end => $"{station},{Hour(end):yyyy-MM-dd'T'HH:mm}Z,6,{mm}\n"));
        return InStore(["import", "observations", Write("gauge.csv", "station_id,end_time,window_hours,observed_mm\n" + rows), .. flags]);
    }

    /// <summary>The oldest first.</summary>
    protected async Task<List<ExtremeRainAlert>> Alerts(string subscription = "default") =>
        [
            .. (await InStore("subscriptions", "alerts", subscription, "--json"))
                .Json.Deserialize<ExtremeRainAlert[]>(JsonSerializerOptions.Web)
                .Reverse(),
        ];

    private protected Task<RunningCommand> Worker(params string[] flags) =>
        RunningCommand.WorkerAsync([
            "--store",
            StorePath,
            "--stations",
            Table,
            "--urls",
            "http://127.0.0.1:0",
            .. WebhookReceiver.AllowLoopback,
            .. flags,
        ]);
}
