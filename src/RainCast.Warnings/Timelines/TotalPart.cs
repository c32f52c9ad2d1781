using System.Numerics;
using System.Runtime.InteropServices;
using RainCast.Core.Totals;

namespace RainCast.Warnings.Timelines;

/// <summary>
/// Some hours of a <see cref="Total"/>: a whole published window, hours of one step, or hours that only the gauge speaks for.
/// Until the gauge has reported all of a step, the step is never less than its forecast, since that rain may yet come.
/// </summary>
/// <param name="Step">Null where no forecast counts. For a whole window, its last step.</param>
/// <param name="Window">The window of the step's run whose rain is taken.</param>
/// <param name="OpenHours">How many of the hours the gauge has not reported.</param>
internal readonly record struct TotalPart(int Start, int End, Step? Step, int Window, double GaugeMm, double OpenHours)
{
    public int Hours => End - Start;

    public bool IsWholeWindow => Hours == Step?.Rain.Steps.WindowHours && OpenHours == Hours && GaugeMm == 0;

    public double MostMm => Step is null ? GaugeMm : GaugeMm + Step.Rain.MostMm(Window);

    public double MeanMm
    {
        get
        {
            if (Step is null)
                return GaugeMm;
            if (IsWholeWindow)
                return Step.Rain.MeanMm(Window);
            var mmPerHour = Step.Rain.MeanMm(Window, Step.Index) / (Step.End - Step.Start);
            return Math.Max(mmPerHour * Hours, GaugeMm + mmPerHour * OpenHours);
        }
    }

    /// <summary>Adds each scenario's rain in these hours to its total.</summary>
    public void AddTo(Span<int> totals)
    {
        if (Step is null)
            throw new InvalidOperationException("Only a part with a forecast has scenarios.");
        if (IsWholeWindow)
        {
            Scenarios.Add(Step.Rain.Amounts(Window), totals);
            return;
        }

        var amounts = Step.Rain.Amounts(Window, Step.Index);
        var share = (float)Hours / (Step.End - Step.Start);
        var openShare = (float)OpenHours / (Step.End - Step.Start);
        var gauge = (float)(GaugeMm * Scenarios.PerMm);
        var sums = MemoryMarshal.Cast<int, Vector<int>>(totals);
        var terms = MemoryMarshal.Cast<float, Vector<float>>(amounts);
        for (var i = 0; i < sums.Length; i++)
            sums[i] += Vector.ConvertToInt32(Vector.Round(Vector.Max(terms[i] * share, new Vector<float>(gauge) + terms[i] * openShare)));
        for (var i = sums.Length * Vector<int>.Count; i < totals.Length; i++)
            totals[i] += (int)MathF.Round(Math.Max(amounts[i] * share, gauge + amounts[i] * openShare));
    }
}
