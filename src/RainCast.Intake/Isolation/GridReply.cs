using RainCast.Intake.Grids;

namespace RainCast.Intake.Isolation;

/// <summary>The child process's answer: a message's grid, or what is wrong with the message.</summary>
internal sealed record GridReply(IReadOnlyList<GridRow>? Rows, string Fault = "");
