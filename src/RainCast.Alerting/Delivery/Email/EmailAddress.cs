using System.Text.RegularExpressions;

namespace RainCast.Alerting.Delivery.Email;

internal static partial class EmailAddress
{
    private const string Word = "[A-Za-z0-9_+'&=#-]+";
    private const string Domain = @"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*";

    /// <summary>Stricter than the standard: with quotes, % or !, an address in one domain can route mail to another.</summary>
    public static bool IsPlain(string address) => address.Length <= 254 && Plain().IsMatch(address);

    /// <summary>A domain, or with <c>*.</c> before it, all below that.</summary>
    public static bool IsDomainPattern(string pattern) => DomainPattern().IsMatch(pattern);

    public static bool IsIn(string address, IEnumerable<string> domainPatterns) =>
        IsPlain(address) && domainPatterns.Any(pattern => address.EndsWith(EndingOf(pattern), StringComparison.OrdinalIgnoreCase));

    private static string EndingOf(string pattern) => pattern.StartsWith('*') ? pattern[1..] : $"@{pattern}";

    [GeneratedRegex($@"\A{Word}(\.{Word})*@{Domain}\z")]
    private static partial Regex Plain();

    [GeneratedRegex($@"\A(\*\.)?{Domain}\z")]
    private static partial Regex DomainPattern();
}
