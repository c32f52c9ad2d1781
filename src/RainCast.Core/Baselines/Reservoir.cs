namespace RainCast.Core.Baselines;

/// <summary>An even sample of a stream, of bounded size.</summary>
internal sealed class Reservoir<T>(int capacity, Random random)
{
    private long seen;

    public List<T> Items { get; } = [];

    public void Add(T item)
    {
        if (++seen <= capacity)
            Items.Add(item);
        else if (random.NextInt64(seen) is var place && place < capacity)
            Items[(int)place] = item;
    }
}
