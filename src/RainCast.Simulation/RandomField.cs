using RainCast.Core;

namespace RainCast.Simulation;

/// <summary>A smooth field of unit variance that drifts east, as a sum of random waves.</summary>
internal sealed class RandomField
{
    private const int Waves = 16;
    private const double DriftKmPerHour = 12;

    private readonly (float East, float North, float PerHour, float Phase)[] waves;

    public RandomField(Random random, double scaleKm, double scaleHours) =>
        waves = [
            .. Enumerable
                .Range(0, Waves)
                .Select(_ =>
                {
                    var east = random.NextGaussian() / scaleKm;
                    return (
                        (float)east,
                        (float)(random.NextGaussian() / scaleKm),
                        (float)(random.NextGaussian() / scaleHours - east * DriftKmPerHour),
                        random.NextSingle() * MathF.Tau
                    );
                }),
        ];

    public double At(double eastKm, double northKm, double hours)
    {
        var (x, y, t, sum) = ((float)eastKm, (float)northKm, (float)hours, 0f);
        foreach (var (east, north, perHour, phase) in waves)
            sum += MathF.Cos(east * x + north * y + perHour * t + phase);
        return sum * Math.Sqrt(2.0 / Waves);
    }
}
