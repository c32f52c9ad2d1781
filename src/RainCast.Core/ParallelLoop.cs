using System.Runtime.ExceptionServices;

namespace RainCast.Core;

public static class ParallelLoop
{
    /// <summary>Throws the first fault as it is, since exit codes, messages and retries go by its type.</summary>
    /// <returns>False if the body stopped the loop.</returns>
    public static bool Run<T>(IReadOnlyList<T> items, ParallelOptions options, Action<T, ParallelLoopState> body)
    {
        try
        {
            return Parallel.For(0, items.Count, options, (index, loop) => body(items[index], loop)).IsCompleted;
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
            throw;
        }
    }
}
