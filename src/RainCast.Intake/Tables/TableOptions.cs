namespace RainCast.Intake.Tables;

/// <summary>How to read a table where the file itself cannot say.</summary>
/// <param name="Encoding">A name such as <c>windows-1250</c>, for a file that is not Unicode.</param>
/// <param name="Warn">Is told what was assumed.</param>
public sealed record TableOptions(string? Encoding = null, Action<string>? Warn = null);
