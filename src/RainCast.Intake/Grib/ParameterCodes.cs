using System.Collections.Concurrent;

namespace RainCast.Intake.Grib;

/// <summary>The codes that decide a variable's name, as ecCodes' keys and values.</summary>
internal sealed class ParameterCodes(int edition, params (string Key, long Value)[] codes)
{
    private const int MostRemembered = 10_000;

    private static readonly ConcurrentDictionary<string, (string Name, string Unit)> Known = new();

    /// <summary>Asks ecCodes once for each kind, about a clean message with these codes: the real one may be damaged.</summary>
    public (string Name, string Unit) NameAndUnit()
    {
        if (Known.Count > MostRemembered)
            Known.Clear();
        return Known.GetOrAdd(string.Join('/', codes.Select(code => code.Value).Prepend(edition)), _ =>
        {
            using var handle = EcCodesHandle.FromSample($"GRIB{edition}");
            foreach (var (key, value) in codes)
                handle.Set(key, value);
            return (handle.GetString("shortName"), handle.GetString("units"));
        });
    }
}
