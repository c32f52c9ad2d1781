using RainCast.Core.Ensembles;

namespace RainCast.Intake.Fields;

/// <summary>What to take from forecast files.</summary>
/// <param name="Variables">ECMWF short names, with the level in hPa where there is one: <c>tp</c>, <c>2t</c>, <c>t850</c>.</param>
/// <param name="RunTime">Picks one run from a file with several, and dates a file that states none.</param>
/// <param name="Source">Replaces the source that the file states.</param>
public sealed record FieldRequest(IReadOnlyList<string> Variables, WindowPlan Plan, DateTime? RunTime = null, string? Source = null);
