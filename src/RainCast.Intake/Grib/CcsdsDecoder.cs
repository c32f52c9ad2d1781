using System.Runtime.CompilerServices;

namespace RainCast.Intake.Grib;

/// <summary>
/// Picks samples from a CCSDS 121.0-B adaptive Rice stream. A sample depends only on those before it in its reference
/// interval. So other blocks are skipped by counting bits, and nothing after the last wanted sample is touched.
/// </summary>
internal ref struct CcsdsDecoder
{
    private const int Signed = 1;
    private const int Preprocessed = 8;
    private const int RestrictedCodes = 16;
    private const int PaddedIntervals = 32;

    /// <summary>A run of zero blocks never crosses a segment of this many blocks.</summary>
    private const int SegmentBlocks = 64;

    private readonly int bits;
    private readonly int blockSize;
    private readonly int intervalBlocks;
    private readonly int idBits;
    private readonly bool predicts;
    private BitStream stream;
    private long previous;

    public CcsdsDecoder(GribPacking packing)
    {
        (bits, blockSize, intervalBlocks) = (packing.Bits, packing.CcsdsBlockSize, packing.CcsdsIntervalBlocks);
        if (bits is < 1 or > 32 || blockSize is not (8 or 16 or 32 or 64) || intervalBlocks is < 1 or > 4096)
            throw new InvalidDataException(
                $"CCSDS has no coding with {bits} bits, blocks of {blockSize} and intervals of {intervalBlocks}"
            );
        idBits =
            bits > 16 ? 5
            : bits > 8 ? 4
            : 3;
        predicts = (packing.CcsdsFlags & Preprocessed) != 0;
        stream = new BitStream(packing.Data.Span);
    }

    /// <summary>ECMWF uses none of the options that this leaves to ecCodes.</summary>
    public static bool Supports(GribPacking packing) => (packing.CcsdsFlags & (Signed | RestrictedCodes | PaddedIntervals)) == 0;

    /// <param name="places">Rising.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<int> places, Span<long> codes)
    {
        Span<long> samples = new long[blockSize];
        var next = 0;
        for (long start = 0; next < places.Length; start += intervalBlocks * blockSize)
        {
            var (block, end) = (0, start + intervalBlocks * blockSize);
            while (next < places.Length && places[next] < end)
            {
                var first = start + block * blockSize;
                var blocks = DecodeBlock(block, samples);
                block += blocks;
                // Every block of a run of zero blocks has the same samples.
                for (; next < places.Length && places[next] < first + blocks * blockSize; next++)
                    codes[next] = samples[(int)(places[next] - first) & (blockSize - 1)];
            }

            if (next < places.Length)
                SkipBlocksFrom(block);
        }

        stream.CheckWithinData();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SkipBlocksFrom(int block)
    {
        // A local copy stays in registers.
        var bitStream = stream;
        var uncompressed = (1 << idBits) - 1;
        while (block < intervalBlocks)
        {
            var references = block == 0 && predicts ? 1 : 0;
            var id = (int)bitStream.Read(idBits);
            if (id == uncompressed)
                bitStream.Position += blockSize * bits;
            else if (id != 0)
            {
                bitStream.Position += references * bits;
                bitStream.SkipUnary(blockSize - references);
                bitStream.Position += (blockSize - references) * (id - 1);
            }
            else
            {
                var isPairs = bitStream.Read(1) == 1;
                var start = bitStream.Position += references * bits;
                bitStream.SkipUnary(isPairs ? blockSize / 2 : 1);
                if (!isPairs)
                    block += ZeroBlocks(bitStream.Position - start, block) - 1;
            }

            block++;
        }

        stream = bitStream;
    }

    /// <returns>How many blocks the samples stand for: more than one for a run of zero blocks.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DecodeBlock(int block, scoped Span<long> samples)
    {
        var id = (int)stream.Read(idBits);
        var isPairs = id == 0 && stream.Read(1) == 1;
        var residuals = samples;
        if (block == 0 && predicts)
        {
            samples[0] = previous = (long)stream.Read(bits);
            residuals = samples[1..];
        }

        if (id == 0 && !isPairs)
        {
            var start = stream.Position;
            stream.SkipUnary(1);
            samples.Fill(predicts ? previous : 0);
            return ZeroBlocks(stream.Position - start, block);
        }

        if (isPairs)
            ReadPairs(residuals);
        else if (id == (1 << idBits) - 1)
            foreach (ref var residual in residuals)
                residual = (long)stream.Read(bits);
        else
            ReadSplit(residuals, lowBits: id - 1);
        Restore(residuals);
        return 1;
    }

    /// <summary>The unary high parts of all samples, then their low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadSplit(scoped Span<long> residuals, int lowBits)
    {
        var bitStream = stream;
        bitStream.ReadUnaryTotals(residuals);
        long before = 0;
        foreach (ref var residual in residuals)
        {
            // Shifted twice, because a shift by 64 would do nothing.
            var low = (long)(bitStream.Look(bitStream.Position) >> 1 >> (63 - lowBits));
            bitStream.Position += lowBits;
            (residual, before) = (((residual - before) << lowBits) | low, residual);
        }

        stream = bitStream;
    }

    /// <summary>
    /// The second extension: a unary code (a + b)(a + b + 1) / 2 + b for each pair. A reference takes the place of the first a.
    /// </summary>
    private void ReadPairs(scoped Span<long> residuals)
    {
        for (var second = residuals.Length % 2 == 0 ? 1 : 0; second < residuals.Length; second += 2)
        {
            var start = stream.Position;
            stream.SkipUnary(1);
            var code = stream.Position - start - 1;
            var sum = (long)((Math.Sqrt(8 * code + 1) - 1) / 2);
            residuals[second] = code - sum * (sum + 1) / 2;
            if (second > 0)
                residuals[second - 1] = sum - residuals[second];
        }
    }

    /// <summary>
    /// Undoes the mapping of prediction errors: 0, −1, +1, −2, ... as far as the nearer end of the range, and then the
    /// distance from that end. It has no branches, because rain near zero would mispredict them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Restore(scoped Span<long> residuals)
    {
        var (most, value, seen) = ((1L << bits) - 1, previous, 0L);
        if (predicts)
        {
            var middle = most >> 1;
            foreach (ref var sample in residuals)
            {
                var residual = sample;
                seen |= residual;
                var nearerEnd = ((middle - value) >> 63) & most;
                var isBeyond = ((value ^ nearerEnd) - ((residual + 1) >> 1)) >> 63;
                var stepped = value + ((residual >> 1) ^ -(residual & 1));
                sample = value = stepped ^ ((stepped ^ residual ^ nearerEnd) & isBeyond);
            }
        }
        else
            foreach (var residual in residuals)
                seen |= residual;

        previous = value;
        if ((ulong)seen > (ulong)most)
            throw Damaged();
    }

    /// <summary>A code of 5 bits means the rest of the segment. Shorter ones count from 1, and longer ones from 5.</summary>
    private readonly int ZeroBlocks(long codeBits, int block)
    {
        var blocks =
            codeBits < 5 ? codeBits
            : codeBits > 5 ? codeBits - 1
            : Math.Min(intervalBlocks - block, SegmentBlocks - block % SegmentBlocks);
        return blocks <= intervalBlocks - block ? (int)blocks : throw Damaged();
    }

    private static InvalidDataException Damaged() => new("its CCSDS stream is damaged");
}
