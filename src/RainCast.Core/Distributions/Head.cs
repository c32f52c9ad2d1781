using System.Text.Json;

namespace RainCast.Core.Distributions;

/// <summary>The family of distributions that a network predicts. docs/model.md defines each.</summary>
public enum Head
{
    Operational,
    Normal,
    Mixed,
    GpdFixed,
    GpdLearned,
}

public static class HeadNames
{
    public static string Name(this Head head) => JsonNamingPolicy.KebabCaseLower.ConvertName(head.ToString());

    public static Head Parse(string name) =>
        Enum.GetValues<Head>().Cast<Head?>().FirstOrDefault(head => head?.Name() == name)
        ?? throw new BadInputException($"There is no head '{name}'. Choose from {string.Join(", ", Enum.GetValues<Head>().Select(Name))}.");
}
