using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace RainCast.Warnings;

/// <summary>
/// Remembers a pure function's results by the very objects that they were made from. Many subscriptions come to the same at a
/// station, and so share both the work and the result.
/// </summary>
internal sealed class Memo<TResult>
    where TResult : class
{
    private readonly ConcurrentDictionary<object[], TResult> results = new(new SameObjects());
    private readonly ConcurrentDictionary<object[], TResult>.AlternateLookup<ReadOnlySpan<object>> bySpan;

    public Memo() => bySpan = results.GetAlternateLookup<ReadOnlySpan<object>>();

    public TResult? Find(ReadOnlySpan<object> inputs) => bySpan.TryGetValue(inputs, out var known) ? known : null;

    /// <param name="inputs">All that the result depends on. The array is kept.</param>
    /// <returns>The result, or the one that another thread added first.</returns>
    public TResult Add(object[] inputs, TResult result) => results.GetOrAdd(inputs, result);

    private sealed class SameObjects : IEqualityComparer<object[]>, IAlternateEqualityComparer<ReadOnlySpan<object>, object[]>
    {
        public bool Equals(object[]? one, object[]? other) => other is not null && Equals(new ReadOnlySpan<object>(one), other);

        public int GetHashCode(object[] inputs) => GetHashCode(new ReadOnlySpan<object>(inputs));

        public object[] Create(ReadOnlySpan<object> inputs) => [.. inputs];

        public bool Equals(ReadOnlySpan<object> one, object[] other)
        {
            if (one.Length != other.Length)
                return false;
            for (var i = 0; i < one.Length; i++)
            {
                if (!ReferenceEquals(one[i], other[i]))
                    return false;
            }

            return true;
        }

        public int GetHashCode(ReadOnlySpan<object> inputs)
        {
            var hash = 0;
            foreach (var input in inputs)
                hash = 31 * hash + RuntimeHelpers.GetHashCode(input);
            return hash;
        }
    }
}
