namespace RainCast.Tests.Alerting.Histories;

/// <summary>How often each kind of event was reached, so that no check passes for want of cases.</summary>
internal sealed class Tally
{
    private readonly SortedDictionary<string, int> counts = new(StringComparer.Ordinal);

    public int this[string kind] => counts.GetValueOrDefault(kind);

    public void Add(string kind) => counts[kind] = this[kind] + 1;

    public override string ToString() => string.Join(", ", counts.Select(count => $"{count.Key} {count.Value}"));
}
