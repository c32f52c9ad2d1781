using System.Text.RegularExpressions;

namespace RainCast.Intake.Tables;

/// <summary>A column of our tables, and the other spellings that people give it.</summary>
internal sealed partial record Column(string Name, params string[] OtherNames)
{
    public static readonly Column StationId = new(
        "station_id",
        "id",
        "station",
        "stationcode",
        "stationnumber",
        "stationno",
        "stationsid",
        "stn",
        "stnid",
        "siteid",
        "gaugeid",
        "code",
        "wmoid",
        "wmo"
    );
    public static readonly Column StationName = new("name", "stationname", "stationsname", "sitename", "site", "location", "station");
    public static readonly Column Latitude = new(
        "latitude",
        "lat",
        "latitudedeg",
        "latdeg",
        "latituden",
        "latn",
        "stationlatitude",
        "geobreite"
    );
    public static readonly Column Longitude = new(
        "longitude",
        "lon",
        "long",
        "lng",
        "longitudedeg",
        "londeg",
        "longitudee",
        "lone",
        "stationlongitude",
        "geolaenge"
    );
    public static readonly Column Altitude = new(
        "altitude_m",
        "altitude",
        "alt",
        "altm",
        "elevation",
        "elevationm",
        "elev",
        "elevm",
        "height",
        "heightm",
        "stationaltitude",
        "stationshoehe"
    );
    public static readonly Column RunTime = new(
        "run_time",
        "runtimeutc",
        "run",
        "rundate",
        "inittime",
        "init",
        "basetime",
        "issuetime",
        "forecastreferencetime"
    );
    public static readonly Column LeadHours = new("lead_hours", "lead", "leadh", "leadtime", "leadtimeh", "leadtimehours", "step", "steph");
    public static readonly Column WindowHours = new(
        "window_hours",
        "window",
        "windowh",
        "period",
        "periodh",
        "periodhours",
        "durationh",
        "durationhours"
    );
    public static readonly Column Observed = new(
        "observed_mm",
        "observed",
        "obs",
        "obsmm",
        "observation",
        "observationmm",
        "rainmm",
        "precipitationmm",
        "precipmm"
    );
    public static readonly Column EndTime = new("end_time", "endtimeutc", "end", "validtime", "time", "timeutc", "datetime", "timestamp");

    /// <summary>The place among the headers, or -1. Our own name is preferred, then the others in their order.</summary>
    public int FindIn(string[] headers, int taken = -1) =>
        OtherNames
            .Prepend(Plain(Name))
            .Select(name => Array.FindIndex(headers, header => Plain(header) == name))
            .FirstOrDefault(place => place >= 0 && place != taken, -1);

    /// <summary>Without case, spaces and punctuation: "Altitude (m)" is "altitudem".</summary>
    public static string Plain(string header) => NotLetterOrDigit().Replace(header, "").ToLowerInvariant();

    [GeneratedRegex("[^A-Za-z0-9]")]
    private static partial Regex NotLetterOrDigit();
}
