using RainCast.Contracts;

namespace RainCast.Warnings.Wording;

/// <summary>One of an alert's changes, as a sentence.</summary>
public static class ChangeText
{
    /// <summary>With every station.</summary>
    public static string InFull(AlertChange change) =>
        Sentence(change, string.Join(", ", change.StationNames is [] ? change.StationIds : change.StationNames));

    /// <summary>With a few of the stations, and the number of the others.</summary>
    internal static string Brief(AlertChange change) => Sentence(change, Words.Places(change.StationNames, change.StationNames.Count));

    private static string Sentence(AlertChange change, string places) =>
        change.Kind switch
        {
            ChangeKinds.Merged => "Another warning has become part of this one.",
            ChangeKinds.Restated => "This repeats the warning that stands.",
            ChangeKinds.ModelChanged => "The model has changed since the last alert.",
            ChangeKinds.NewPlaces => $"New at {places}.",
            ChangeKinds.Measured => $"Newly measured at {places}.",
            ChangeKinds.Stronger => $"Much heavier or likelier at {places}.",
            ChangeKinds.Weaker => $"Much lighter or less likely at {places}.",
            ChangeKinds.ReadingsDoubted => $"The readings that were told of are corrected, deleted or doubted at {places}.",
            ChangeKinds.OtherWarning => $"Another warning stands for {places}.",
            ChangeKinds.NoLongerAsked => $"The subscription has changed, and asks for less at {places}. That is no all-clear.",
            _ => $"{Words.Capital(change.Kind)} at {places}.",
        };
}
