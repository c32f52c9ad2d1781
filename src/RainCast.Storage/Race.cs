namespace RainCast.Storage;

/// <summary>Paces one compare-and-swap loop, and ends it if it never wins.</summary>
public sealed class Race(string key, int mostTries = 40)
{
    private const double FirstPauseMs = 10;
    private const double LongestPauseMs = 500;

    private int lost;

    /// <summary>Waits before the next try, for a random time so that the rivals fall out of step.</summary>
    public Task LostAsync(CancellationToken cancel)
    {
        lost++;
        if (lost >= mostTries)
            throw StoreFaults.Locked(key, $"another writer came first {lost} times in a row.");
        var longestMs = Math.Min(LongestPauseMs, FirstPauseMs * Math.Pow(2, lost - 1));
        return Task.Delay(TimeSpan.FromMilliseconds(1 + longestMs * Random.Shared.NextDouble()), cancel);
    }
}
