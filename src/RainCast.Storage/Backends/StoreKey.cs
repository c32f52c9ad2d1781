using RainCast.Core;

namespace RainCast.Storage.Backends;

internal static class StoreKey
{
    /// <summary>Returns the key if it names one blob inside the store, the same in a folder as in Azure.</summary>
    public static string Checked(string key) =>
        key.Length <= 900 && !key.Any(c => c == '\\' || char.IsControl(c)) && key.Split('/').All(part => part.Length > 0 && part[0] != '.')
            ? key
            : throw new BadInputException(
                $"'{key.ReplaceLineEndings(" ")}' is no store key: its parts cannot be empty or start with a dot."
            );
}
