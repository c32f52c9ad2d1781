namespace RainCast.Core.Ensembles;

/// <summary>The values of a run that could not be taken as they came. A value is of one station, member, step and variable.</summary>
/// <param name="Dropped">How many were left out.</param>
/// <param name="Mended">How many totals were slightly low, and were taken as no new rain.</param>
/// <param name="RainMembersLost">By station id, how many members lost rain there.</param>
/// <param name="Example">One of the faults, in words.</param>
public sealed record ValueFaults(int Dropped, int Mended, IReadOnlyDictionary<string, int> RainMembersLost, string Example)
{
    public IEnumerable<string> Notes()
    {
        if (Dropped > 0)
            yield return $"Faulty values that were left out: {Dropped}.";
        if (Mended > 0)
            yield return $"Totals that were slightly negative or fell slightly, and were taken as no new rain: {Mended}.";
        yield return $"For example, {Example}.";
    }
}
