using RainCast.Core;

namespace RainCast.Simulation.Seasons;

/// <summary>How a forecast is wrong about a storm, in standard deviations.</summary>
internal sealed record StormError(double East, double North, double Time, double Amount)
{
    /// <summary>Between the errors of two runs in a row.</summary>
    private const double Correlation = 0.8;

    public static StormError Draw(Random random) =>
        new(random.NextGaussian(), random.NextGaussian(), random.NextGaussian(), random.NextGaussian());

    public StormError InNextRun(Random random)
    {
        double Next(double error) => Correlation * error + Math.Sqrt(1 - Correlation * Correlation) * random.NextGaussian();
        return new StormError(Next(East), Next(North), Next(Time), Next(Amount));
    }

    /// <summary>The storm as it is forecast this long before its peak.</summary>
    public RainArea AppliedTo(RainArea storm, double leadHours)
    {
        var placeKm = 20 + leadHours;
        var timeHours = 1.5 + leadHours / 16;
        var logAmount = 0.15 + leadHours / 300;
        return storm with
        {
            EastKm = storm.EastKm + placeKm * East,
            NorthKm = storm.NorthKm + placeKm * North,
            PeakHour = storm.PeakHour + timeHours * Time,
            TotalMm = storm.TotalMm * Math.Exp(logAmount * Amount),
        };
    }
}
