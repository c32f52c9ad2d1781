namespace RainCast.Core.Ensembles;

/// <summary>Names of forecasting systems. Each has its own errors, so a model serves only the one it was trained on.</summary>
public static class Sources
{
    public const string Ifs = "ifs-ens";
    public const string Aifs = "aifs-ens";
    public const string Simulated = "simulated";

    /// <summary>Returns the name if it is safe as part of a store key.</summary>
    public static string Checked(string name) =>
        name.Length is > 0 and <= 40 && name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '-')
            ? name
            : throw new BadInputException($"A source's name is 1 to 40 small letters, digits and hyphens, such as {Ifs}.");
}
