namespace RainCast.Core.Ensembles;

/// <summary>The members' values for one window, and what the gauges measured in it. NaN is missing.</summary>
public sealed class EnsembleWindow
{
    /// <summary>Makes a window in which everything is missing.</summary>
    public EnsembleWindow(int leadHours, int[] members, int variableCount, int stationCount)
    {
        LeadHours = leadHours;
        Members = members;
        Values = new float[variableCount * stationCount * members.Length];
        ObservedMm = new float[stationCount];
        Array.Fill(Values, float.NaN);
        Array.Fill(ObservedMm, float.NaN);
    }

    /// <summary>Hours from the run time to the window's end.</summary>
    public int LeadHours { get; }

    /// <summary>Member numbers, rising. The control is 0.</summary>
    public int[] Members { get; }

    /// <summary>By variable, then station, then member.</summary>
    public float[] Values { get; }

    public float[] ObservedMm { get; }

    public bool IsObserved => !Array.TrueForAll(ObservedMm, float.IsNaN);

    public Span<float> At(int variable, int station) =>
        Values.AsSpan((variable * ObservedMm.Length + station) * Members.Length, Members.Length);
}
