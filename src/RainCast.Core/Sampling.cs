namespace RainCast.Core;

public static class Sampling
{
    /// <summary>A seed for one purpose. Unlike a string's hash code, it is the same in every process.</summary>
    public static int SeedFor(string purpose) => BitConverter.ToInt32(ContentHash.Id(purpose).ToByteArray());

    /// <summary>A standard normal draw, by Box and Muller.</summary>
    public static double NextGaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
