namespace RainCast.Core.Ensembles;

/// <summary>What was left out of a run for holding too few of its members.</summary>
/// <param name="RunMembers">The most members that the run has in any window.</param>
/// <param name="LeadHours">The windows that were left out everywhere.</param>
/// <param name="StationIds">The stations that lack other windows too.</param>
public sealed record ThinInput(int RunMembers, IReadOnlyList<int> LeadHours, IReadOnlyList<string> StationIds);
