namespace RainCast.Intake.Grib;

/// <summary>
/// A message's headers, the same for both editions. They are read here because an ecCodes handle costs a millisecond,
/// and because ecCodes aborts the process on some damaged messages.
/// </summary>
internal sealed record GribMessage(ReadOnlyMemory<byte> Bytes, GribProduct Product, GribGrid Grid, GribPacking Packing)
{
    public static GribMessage Parse(ReadOnlyMemory<byte> bytes) =>
        new Section(bytes)[8] switch
        {
            1 => Grib1.Parse(bytes),
            2 => Grib2.Parse(bytes),
            var edition => throw new InvalidDataException($"GRIB edition {edition} is unknown"),
        };
}
