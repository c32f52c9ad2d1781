using RainCast.Core.Ensembles;

namespace RainCast.Core.Products;

/// <summary>How much of a run there is, to tell which of two copies should stand.</summary>
/// <param name="Fields">See <see cref="ArrivedRun.Fullness"/>.</param>
public sealed record RunCoverage(int Members, long Fields, bool IsPartial)
{
    public bool IsFullerThan(RunCoverage other)
    {
        // Many windows of the control alone are worth less than one of the whole ensemble.
        if (IsThinBeside(other) || other.IsThinBeside(this))
            return Members > other.Members;
        if (Fields != other.Fields)
            return Fields > other.Fields;
        return other.IsPartial && !IsPartial;
    }

    public bool IsThinBeside(RunCoverage other) => ThinWindows.IsThin(Members, other.Members);
}
