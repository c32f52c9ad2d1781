using System.Diagnostics;

namespace RainCast.Benchmarks;

internal static class Timing
{
    /// <summary>
    /// Median milliseconds of each, taken in turns so that both meet the same machine, after three seconds of warming up.
    /// </summary>
    public static (double Ours, double Peer) Compare(Action ours, Action peer, int rounds)
    {
        for (var warming = Stopwatch.StartNew(); warming.Elapsed.TotalSeconds < 3; peer())
            ours();
        var times = Enumerable.Range(0, rounds).Select(_ => (Ours: Milliseconds(ours), Peer: Milliseconds(peer))).ToList();
        return (Median(times.Select(time => time.Ours)), Median(times.Select(time => time.Peer)));
    }

    public static double Milliseconds(Action action)
    {
        var start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
