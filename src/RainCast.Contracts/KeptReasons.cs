namespace RainCast.Contracts;

/// <summary>Why a station keeps an earlier run's warning, although the newest run does not show the rain.</summary>
public static class KeptReasons
{
    /// <summary>No later run is whole at the station, and reaches a day past the rain.</summary>
    public const string Unseen = "unseen";

    /// <summary>Readings or runs that the warning rests on are damaged or have gone from the store.</summary>
    public const string Damaged = "damaged";

    /// <summary>The gauge measures heavy rain that the newest run does not have.</summary>
    public const string Pouring = "pouring";

    /// <summary>The model made the warning, and the newest run is raw or beyond the model's training in those hours.</summary>
    public const string Uncalibrated = "uncalibrated";

    /// <summary>The members that were dropped as faulty are enough to hold the warning.</summary>
    public const string LostMembers = "lost-members";
}
