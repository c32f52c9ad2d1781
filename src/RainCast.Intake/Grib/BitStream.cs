using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace RainCast.Intake.Grib;

/// <summary>Reads bits, the highest first. No read leaves the span, and every loop ends at the end of the data.</summary>
internal ref struct BitStream(ReadOnlySpan<byte> data)
{
    /// <summary>How many bits one look always gives, wherever in a byte it starts.</summary>
    public const int WordBits = 56;

    private const ulong WordMask = ~0UL << (64 - WordBits);

    private readonly ReadOnlySpan<byte> data = data;

    public long Position { get; set; }

    /// <summary>From 1 to <see cref="WordBits"/> bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Read(int count)
    {
        var value = Look(Position) >> (64 - count);
        Position += count;
        return value;
    }

    /// <summary>The bits from a position on, at the top of a word, with zeros past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong Look(long position) =>
        (ulong)(position >> 3) + 8 <= (ulong)data.Length
            ? BinaryPrimitives.ReadUInt64BigEndian(data.Slice((int)(position >> 3), 8)) << (int)(position & 7)
            : LookAtEnd(data, position);

    /// <summary>Moves past this many unary codes, each of which ends in a 1, by counting bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SkipUnary(int codes)
    {
        while (true)
        {
            var word = Look(Position) & WordMask;
            var ones = BitOperations.PopCount(word);
            if (ones >= codes)
            {
                Position += 64 - BitOperations.TrailingZeroCount(WithoutLowestOnes(word, ones - codes));
                return;
            }

            codes -= ones;
            Position += WordBits;
        }
    }

    /// <summary>Reads unary codes, giving for each the number of zeros in it and in all before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadUnaryTotals(scoped Span<long> totals)
    {
        var start = Position;
        for (var done = 0; done < totals.Length; Position += WordBits)
        {
            var word = Look(Position) & WordMask;
            var ones = BitOperations.PopCount(word);
            if (ones > totals.Length - done)
                (word, ones) = (WithoutLowestOnes(word, ones - (totals.Length - done)), totals.Length - done);
            // From the last code back, since clearing the lowest bit is the quickest step there is.
            var passed = Position - start + 63;
            for (var i = done + ones - 1; word != 0; i--, word &= word - 1)
                totals[i] = passed - BitOperations.TrailingZeroCount(word) - i;
            done += ones;
        }

        Position = start + totals[^1] + totals.Length;
    }

    public readonly void CheckWithinData()
    {
        if (Position > 8L * data.Length)
            throw CutShort();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WithoutLowestOnes(ulong word, int count)
    {
        if (Bmi2.X64.IsSupported)
            return Bmi2.X64.ParallelBitDeposit(~0UL << count, word);
        for (; count > 0; count--)
            word &= word - 1;
        return word;
    }

    private static ulong LookAtEnd(ReadOnlySpan<byte> data, long position)
    {
        if (position > 8L * data.Length)
            throw CutShort();
        ulong word = 0;
        foreach (var (next, shift) in data[(int)(position >> 3)..].ToArray().Select((next, i) => (next, 56 - 8 * i)))
            word |= (ulong)next << shift;
        return word << (int)(position & 7);
    }

    private static InvalidDataException CutShort() => new("its packed values end too early");
}
