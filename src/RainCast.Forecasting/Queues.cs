namespace RainCast.Forecasting;

public sealed record QueueAddress(string Name);

public static class Queues
{
    /// <summary>Where every queue's failed messages go, with their cause.</summary>
    public const string Errors = "raincast_error";

    /// <summary>Announcements from outside.</summary>
    public static QueueAddress Runs { get; } = new("raincast-runs");

    public static QueueAddress Observations { get; } = new("raincast-observations");

    public static QueueAddress Extract { get; } = new("raincast-extract");

    public static QueueAddress Finish { get; } = new("raincast-finish");
}
