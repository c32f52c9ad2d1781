using System.Diagnostics.Metrics;
using RainCast.Core;

namespace RainCast.Storage;

/// <summary>Makes the errors of the store, and counts them. So a fault moves a metric even where its reader passes over it.</summary>
public static class StoreFaults
{
    private static readonly Meter Meter = new(Telemetry.Name);

    private static readonly Counter<long> Faults = Meter.CreateCounter<long>(
        "raincast_store_faults",
        description: "Times that a blob was damaged or locked, or a request to the store failed for good"
    );

    /// <summary>A counter that has never counted would be absent, and its first step would not show as an increase.</summary>
    public static void StartCounting()
    {
        foreach (var kind in new[] { "damaged", "locked", "failed" })
            Count(kind, 0);
    }

    /// <param name="fault">Goes on from "KEY in the store", as in "does not match its checksum."</param>
    public static InvalidDataException Damaged(string key, string fault, Exception? cause = null)
    {
        Count("damaged", 1);
        return new InvalidDataException($"{key} in the store {fault}", cause);
    }

    public static StoreException Failed(string message, Exception? cause = null)
    {
        Count("failed", 1);
        return new StoreException(message, cause);
    }

    internal static StoreException Locked(string key, string reason, Exception? cause = null)
    {
        Count("locked", 1);
        return new StoreException($"{key} in the store cannot be changed: {reason}", cause) { IsLocked = true };
    }

    internal static StoreException Absent(string location) =>
        Failed($"The store {location} does not exist. Check Store. If it was deleted, see runbooks/backup-and-restore.md.");

    private static void Count(string kind, int times) => Faults.Add(times, KeyValuePair.Create<string, object?>("kind", kind));
}
