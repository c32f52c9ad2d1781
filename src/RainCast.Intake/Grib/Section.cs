namespace RainCast.Intake.Grib;

/// <summary>A section of a message. Octets count from 1, as in the WMO's Manual on Codes, and every read is bounded.</summary>
internal readonly struct Section(ReadOnlyMemory<byte> bytes)
{
    public int Length => bytes.Length;

    public int this[int octet] => From(octet, 1).Span[0];

    public ReadOnlyMemory<byte> From(int octet) => From(octet, Math.Max(0, bytes.Length - octet + 1));

    public ReadOnlyMemory<byte> From(int octet, long count) =>
        count >= 0 && octet - 1 + count <= bytes.Length
            ? bytes.Slice(octet - 1, (int)count)
            : throw new InvalidDataException("a section is cut short");

    public long Unsigned(int octet, int count)
    {
        long value = 0;
        foreach (var next in From(octet, count).Span)
            value = (value << 8) | next;
        return value;
    }

    /// <summary>GRIB writes a sign bit and a magnitude, not two's complement.</summary>
    public long Signed(int octet, int count)
    {
        var value = Unsigned(octet, count);
        var sign = 1L << (8 * count - 1);
        return value < sign ? value : sign - value;
    }
}
