using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace RainCast.Core.Alerts;

/// <summary>
/// Remembers a pure function's results by the very objects that they were made from. Many subscriptions come to the same at a
/// station, and so share both the work and the result.
/// </summary>
internal sealed class Memo<TResult>
{
    private readonly ConcurrentDictionary<object[], TResult> results = new(new SameObjects());

    /// <param name="inputs">All that the result depends on. The array is kept.</param>
    public TResult Of(object[] inputs, Func<TResult> work) =>
        results.TryGetValue(inputs, out var known) ? known : results.GetOrAdd(inputs, work());

    private sealed class SameObjects : IEqualityComparer<object[]>
    {
        public bool Equals(object[]? one, object[]? other)
        {
            if (one is null || one.Length != other?.Length)
                return false;
            for (var i = 0; i < one.Length; i++)
            {
                if (!ReferenceEquals(one[i], other[i]))
                    return false;
            }

            return true;
        }

        public int GetHashCode(object[] inputs)
        {
            var hash = 0;
            foreach (var input in inputs)
                hash = 31 * hash + RuntimeHelpers.GetHashCode(input);
            return hash;
        }
    }
}
