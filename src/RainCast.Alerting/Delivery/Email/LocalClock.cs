using NodaTime;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Writes times as people in one zone read them. NodaTime carries its own zone data, which a container may lack.</summary>
internal sealed class LocalClock(string? zoneName, bool showsYear)
{
    private readonly DateTimeZone zone = DateTimeZoneProviders.Tzdb[zoneName ?? "UTC"];

    public string ZoneName => zone.Id;

    public static bool IsZone(string name) => DateTimeZoneProviders.Tzdb.Ids.Contains(name);

    public DateTimeOffset At(DateTimeOffset time) => Instant.FromDateTimeOffset(time).InZone(zone).ToDateTimeOffset();

    /// <summary>Each time names its own zone, since the clocks may change within a warning.</summary>
    public string Write(DateTimeOffset time)
    {
        var name = zone.GetZoneInterval(Instant.FromDateTimeOffset(time)).Name;
        var local = At(time);
        // Many zones have only a number for a name.
        var label = char.IsAsciiLetter(name[0]) ? name : $"UTC{local:zzz}";
        return showsYear ? $"{local:ddd d MMM yyyy HH:mm} {label}" : $"{local:ddd d MMM HH:mm} {label}";
    }
}
