namespace RainCast.Warnings.Timelines;

/// <summary>Finds when a member's rain falls within windows that overlap, since a published run keeps only the windows' totals.</summary>
internal static class MemberSteps
{
    /// <summary>
    /// Two neighbouring windows differ by the step that one gains less the step that it loses. That fixes every step once those of the
    /// first window are known. No step can be negative, which gives each of those a least amount, and what is left of the first window
    /// is spread evenly. The result is exact if, at each time of day, the run has one dry step.
    /// </summary>
    /// <param name="windowsMm">The totals of windows that each end one step after the one before.</param>
    /// <returns>The rain of each step from the first window's start to the last one's end.</returns>
    public static double[] Of(double[] windowsMm, int stepsPerWindow)
    {
        var stepsMm = new double[windowsMm.Length + stepsPerWindow - 1];
        var leastMm = new double[stepsPerWindow];
        for (var step = stepsPerWindow; step < stepsMm.Length; step++)
        {
            var lost = step - stepsPerWindow;
            stepsMm[step] = stepsMm[lost] + windowsMm[lost + 1] - windowsMm[lost];
            leastMm[step % stepsPerWindow] = Math.Max(leastMm[step % stepsPerWindow], -stepsMm[step]);
        }

        var spareMm = Math.Max(0, windowsMm[0] - leastMm.Sum()) / stepsPerWindow;
        for (var step = 0; step < stepsMm.Length; step++)
            stepsMm[step] += leastMm[step % stepsPerWindow] + spareMm;
        return stepsMm;
    }
}
