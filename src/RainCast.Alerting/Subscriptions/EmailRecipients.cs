using RainCast.Alerting.Delivery.Email;
using RainCast.Core;

namespace RainCast.Alerting.Subscriptions;

/// <param name="To">Bare addresses, such as <c>duty@example.org</c>.</param>
public sealed record EmailRecipients(IReadOnlyList<string> To)
{
    private const int Most = 50;

    internal List<string> Distinct() => [.. To.Distinct(StringComparer.OrdinalIgnoreCase)];

    internal void Check()
    {
        if (To.Count is 0 or > Most || To.Contains(null))
            throw new BadInputException($"email needs 1 to {Most} addresses under 'to'.");
        if (To.FirstOrDefault(address => !EmailAddress.IsPlain(address)) is { } odd)
        {
            var shown = string.Concat(odd.Take(80).Where(c => !char.IsControl(c)));
            throw new BadInputException($"'{shown}' is no plain email address. Give one such as duty@example.org, in ASCII, with no name.");
        }
    }
}
