using RainCast.Core.Stations;
using RainCast.Warnings.Rules;

namespace RainCast.Warnings;

/// <summary>What one subscription asks for.</summary>
/// <param name="Terms">Changes when its stations or rules do.</param>
public sealed record Subscriber(string Id, string Terms, IReadOnlyList<AlertRule> Rules, Func<Station, bool> Chooses);
