namespace RainCast.Intake.Grib;

internal enum PackingKind
{
    Simple,
    Ccsds,
    Spectral,
    Other,
}

/// <summary>How values are stored: value = (reference + code × 2^E) × 10^−D.</summary>
internal sealed record GribPacking
{
    public required PackingKind Kind { get; init; }

    public double Reference { get; init; }

    public int BinaryScale { get; init; }

    public int DecimalScale { get; init; }

    public int Bits { get; init; }

    /// <summary>A bit per grid point, set where there is a value. Null if all have one.</summary>
    public required ReadOnlyMemory<byte>? Bitmap { get; init; }

    public required ReadOnlyMemory<byte> Data { get; init; }

    /// <summary>The number of coded values, where the header gives it.</summary>
    public long? Count { get; init; }

    public int CcsdsFlags { get; init; }

    public int CcsdsBlockSize { get; init; }

    public int CcsdsIntervalBlocks { get; init; }

    /// <summary>The difference between neighbouring codes.</summary>
    public double Step => Bits == 0 ? 0 : Math.ScaleB(Math.Pow(10, -DecimalScale), BinaryScale);
}
